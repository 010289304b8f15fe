import { GatewayError } from '../../base/errors.js'
import { CloudError } from '../../rogo/cloud-error.js'
import type { Scene, SceneCommand } from '../../rogo/records.js'
import { nameOf } from '../devices/appliances.js'
import type { CallContext } from '../call-context.js'
import type { Layout } from '../inventory/layout.js'
import { findLocations, isAt } from '../names/find-in-scope.js'
import { match, Tier, type Named } from '../names/match.js'
import { parseName, type Name } from '../names/name.js'
import { phraseList } from '../names/phrase-book.js'
import { reversers, reversingSigns } from '../names/words.js'
import { listed, quote } from '../answers/error-messages.js'
import { describeScene } from './describe.js'
import { opensDoor, reachOf } from './scene-targets.js'

/** The other kinds of "smart" are schedules and automations. */
const SCENE_TYPE = 0
const reversing = phraseList(reversers)

export interface SceneRow {
  uuid: string
  name: string
  location?: string
  does: string
  /** The scene opens a door, or may open one. */
  opensDoor?: boolean
}

export interface KnownScene extends Named {
  record: Scene
  commands: SceneCommand[]
}

export interface KnownScenes {
  scenes: KnownScene[]
  layout: Layout
}

export async function listScenes(context: CallContext, location: string | undefined): Promise<SceneRow[]> {
  const { scenes, layout } = await readScenes(context, location)
  return scenes.map((scene) => rowOf(scene, layout))
}

/** The user's "smarts" (the cloud's word for scenes, schedules and automations) in the user's own locations. */
export async function readSmarts(
  { cloud, caller, inventory }: CallContext,
  location?: string,
): Promise<{ smarts: KnownScene[]; layout: Layout }> {
  const [layout, records, commands] = await Promise.all([
    inventory.layout('fresh'),
    cloud.scenes(caller.userId),
    // Without its commands a scene can still be listed, and run by a connection that may open doors.
    cloud.sceneCommands(caller.userId).catch((error: unknown) => {
      if (error instanceof CloudError) return []
      throw error
    }),
  ])
  // The cloud runs a scene by its number and its location, so the location must be the user's too.
  const locations = findLocations(layout, location) ?? layout.locations
  const smarts = records
    .filter(({ locId }) => isAt(locId, locations))
    .map((record) => ({
      record,
      commands: commands.filter(({ smartId }) => smartId === record.uuid || smartId === String(record.smid)),
      ids: [record.uuid.toLowerCase()],
      names: [parseName(nameOf(record))],
      places: [parseName(layout.placeName(record.locId) ?? '')],
    }))
  return { smarts, layout }
}

export async function readScenes(context: CallContext, location: string | undefined): Promise<KnownScenes> {
  const { smarts, layout } = await readSmarts(context, location)
  return { scenes: smarts.filter(({ record }) => record.type === SCENE_TYPE), layout }
}

export function rowOf({ record, commands }: KnownScene, layout: Layout): SceneRow {
  const { reachedDevices, unreadable } = reachOf(commands, layout)
  const shown = reachedDevices
    .filter(({ device }) => layout.lists.devices.has(device.uuid))
    .map((reachedDevice) => ({
      ...reachedDevice,
      elements: reachedDevice.elements.filter(({ access }) => access !== 'hidden'),
    }))
  return {
    uuid: record.uuid,
    name: nameOf(record),
    ...layout.distinguishing(record.locId),
    does: describeScene(commands, layout),
    ...((unreadable || shown.some(opensDoor)) && { opensDoor: true }),
  }
}

/** Part of a name never finds a scene whose other words reverse or end it: `xem phim` is not `Tắt xem phim`. */
export function findScene(
  text: string,
  scenes: KnownScene[],
  layout: Layout,
): { scene: KnownScene; byWholeName: boolean } {
  const { found, tier } = match(text, scenes)
  const byWholeName = tier < Tier.words
  const reversalsIn = byWholeName ? reversingSignsIn : reversingWordsAndSignsIn
  const agreeing = found.filter(({ names }) => reversalsIn(names[0]!) <= reversalsIn(parseName(text)))
  const areNamesakes = byWholeName && found.length > 1
  const meant = tier === Tier.id || areNamesakes ? found : agreeing
  if (meant.length === 1) return { scene: meant[0]!, byWholeName }

  if (meant.length === 0) {
    const names = listed(scenes.map(({ record }) => quote(nameOf(record))))
    throw new GatewayError(
      'not_found',
      `Nothing was sent. The scene ${quote(text)} was not found. The scenes are: ${names}.`,
    )
  }
  const choices = meant.map(
    ({ record }) => `${quote(nameOf(record))} at ${quote(layout.placeName(record.locId)!)} (${record.uuid})`,
  )
  throw new GatewayError(
    'ambiguous',
    `Nothing was sent. ${quote(text)} fits several scenes: ${listed(choices)}. Ask the user which is meant.`,
  )
}

/** Whether a name has no more reversing words or signs, such as "tắt" (off), than the text has. */
export function agreesWithName(text: string, name: string): boolean {
  return reversingWordsAndSignsIn(parseName(name)) <= reversingWordsAndSignsIn(parseName(text))
}

function reversingSignsIn({ ornaments }: Name): number {
  return Number(reversingSigns.test(ornaments))
}

function reversingWordsAndSignsIn(name: Name): number {
  return reversing.termsIn(name).length + reversingSignsIn(name)
}
