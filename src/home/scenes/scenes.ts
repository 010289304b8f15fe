import { GatewayError } from '../../base/errors.js'
import { CloudError } from '../../rogo/cloud-error.js'
import type { Device, Scene, SceneCommand } from '../../rogo/records.js'
import { nameOf } from '../appliances.js'
import { needsUnlock } from '../control/doors.js'
import { Observation } from '../control/observation.js'
import type { Household } from '../household.js'
import { journaled } from '../journal.js'
import type { Layout } from '../layout.js'
import { findLocations, isAt } from '../look-up.js'
import { match, Tier, type Named } from '../names/match.js'
import { parseName } from '../names/name.js'
import { listed, quote } from '../wording.js'
import { describeScene } from './describe.js'
import { doorsOf } from './doors.js'

/** The other kinds of "smart" are schedules and automations. */
const SCENE_TYPE = 0

export interface SceneRow {
  uuid: string
  name: string
  location?: string
  does: string
  /** It opens a door, or may. */
  opensDoor?: boolean
}

interface KnownScene extends Named {
  record: Scene
  commands: SceneCommand[]
}

export async function listScenes(household: Household, location: string | undefined): Promise<SceneRow[]> {
  const { scenes, layout } = await readScenes(household, location)
  return scenes.map((scene) => rowOf(scene, layout))
}

export async function activateScene(
  household: Household,
  text: string,
  location: string | undefined,
): Promise<SceneRow> {
  const { scenes, layout } = await readScenes(household, location)
  const { found, tier } = match(text, scenes)
  if (found.length !== 1) throw notJustOne(text, found, scenes, layout)
  const scene = found[0]!
  const row = rowOf(scene, layout)

  const refusal = row.opensDoor ? await doorRefusal(household, scene, layout, tier) : undefined
  if (refusal) {
    household.journal.push({ uuid: row.uuid, status: refusal.status })
    const code = refusal.status === 'denied' ? 'forbidden' : 'not_done'
    throw new GatewayError(code, `Nothing was sent. The scene ${quote(row.name)}: ${refusal.status}. ${refusal.reason}`)
  }
  await journaled(household.journal, row.uuid, 'sent', () => household.cloud.activateScene(scene.record))
  return row
}

async function readScenes(
  { cloud, caller, inventory }: Household,
  location: string | undefined,
): Promise<{ scenes: KnownScene[]; layout: Layout }> {
  const [layout, smarts, commands] = await Promise.all([
    inventory.layout('fresh'),
    cloud.scenes(caller.userId),
    // Without its commands a scene can still be listed, and run by a connection that may open doors.
    cloud.sceneCommands(caller.userId).catch((error: unknown) => {
      if (error instanceof CloudError) return []
      throw error
    }),
  ])
  // The cloud runs whatever has this number in this location, so the location must be the user's too.
  const locations = findLocations(layout, location) ?? layout.locations
  const scenes = smarts
    .filter(({ type, locId }) => type === SCENE_TYPE && isAt(locId, locations))
    .map((record) => ({
      record,
      commands: commands.filter(({ smartId }) => smartId === record.uuid || smartId === String(record.smid)),
      ids: [record.uuid.toLowerCase()],
      names: [parseName(nameOf(record))],
      places: [parseName(layout.placeName(record.locId) ?? '')],
    }))
  return { scenes, layout }
}

function rowOf({ record, commands }: KnownScene, layout: Layout): SceneRow {
  const { doors, unreadable } = doorsOf(commands, layout.lists)
  const opensDoor = unreadable || doors.length > 0
  return {
    uuid: record.uuid,
    name: nameOf(record),
    ...layout.distinguishing(record.locId),
    does: describeScene(commands, layout),
    ...(opensDoor && { opensDoor }),
  }
}

async function doorRefusal(
  household: Household,
  { commands }: KnownScene,
  layout: Layout,
  tier: number,
): Promise<{ status: string; reason: string } | undefined> {
  const { doors } = doorsOf(commands, layout.lists)
  const names = (devices: Device[]): string => listed(devices.map((device) => quote(nameOf(device))))
  if (!household.caller.allowUnlock) {
    const what =
      doors.length > 0 ? `It can open ${names(doors)}, so it` : 'Its commands cannot all be checked for doors, so it'
    return { status: 'denied', reason: needsUnlock(what) }
  }
  if (tier >= Tier.words)
    return {
      status: 'denied',
      reason: 'It can open a door, so it runs only by its whole name. Ask the user if it is meant.',
    }

  const appliances = doors.flatMap((door) => layout.appliancesOf(door))
  const observation = await Observation.begin(household, appliances)
  const offline = [
    ...new Set(appliances.filter((appliance) => observation.isOffline(appliance)).map(({ device }) => device)),
  ]
  return offline.length > 0
    ? { status: 'offline', reason: `${names(offline)} could open later, when back online.` }
    : undefined
}

function notJustOne(text: string, found: KnownScene[], all: KnownScene[], layout: Layout): GatewayError {
  if (found.length === 0) {
    const names = listed(all.map(({ record }) => quote(nameOf(record))))
    return new GatewayError(
      'not_found',
      `Nothing was sent. The scene ${quote(text)} was not found. The scenes are: ${names}.`,
    )
  }
  const choices = found.map(
    ({ record }) => `${quote(nameOf(record))} at ${quote(layout.placeName(record.locId)!)} (${record.uuid})`,
  )
  return new GatewayError(
    'ambiguous',
    `Nothing was sent. ${quote(text)} fits several scenes: ${listed(choices)}. Ask the user which is meant.`,
  )
}
