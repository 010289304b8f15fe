import type { Device, Group, Location } from '../../rogo/records.js'
import type { Candidate, Layout, Place } from './layout.js'
import { findByEverydayWord } from '../names/find-by-everyday-word.js'
import type { Named } from '../names/match.js'
import { parseName } from '../names/name.js'
import { rank } from '../names/rank.js'

export type Found =
  { kind: 'device'; record: Device } | { kind: 'location'; record: Location } | { kind: 'group'; record: Group }

const MAX_COMPLETIONS = 100

/** Devices, locations and groups, best first. A device is also found by its gangs, its type, its description and everyday words. */
export function search(layout: Layout, text: string): Found[] {
  const entries: (Named & Found & { keywords: readonly string[] })[] = [
    ...layout.candidates.map((one) => ({
      ...one,
      kind: 'device' as const,
      record: one.device,
      keywords: keywordsOf(one),
    })),
    ...layout.rooms.map((room) => ({ ...room, kind: 'group' as const, keywords: [] })),
    ...layout.locations.map((location) => ({ ...location, kind: 'location' as const, keywords: [] })),
  ]
  const best = new Map<object, Found>()
  for (const entry of rank(text === '*' ? '' : text, entries, ({ keywords }) => keywords)) best.set(entry.record, entry)
  for (const { device } of findByEverydayWord(text, layout.candidates))
    if (!best.has(device)) best.set(device, { kind: 'device', record: device })
  return [...best.values()]
}

function keywordsOf({ appliances, device }: Candidate): string[] {
  return [...appliances.flatMap(({ type }) => [type, `${type}s`]), ...parseName(device.desc).bare]
}

/** Each kind of argument that can be completed, as the values that fit what was typed. */
const completers = {
  device: (layout: Layout, typed: string) =>
    rank(
      typed,
      layout.candidates.filter(({ names }) => names.length > 0),
    ).map(({ name }) => name),
  uuid: (layout: Layout, typed: string) => [
    ...[...layout.lists.devices.keys()].filter((uuid) => uuid.startsWith(typed.toLowerCase())),
    ...rank(typed, layout.candidates).map(({ uuid }) => uuid),
  ],
  location: (layout: Layout, typed: string) => rank<Place>(typed, layout.locations).map(({ name }) => name),
}

export type Completable = keyof typeof completers

export function complete(layout: Layout, kind: Completable, typed: string): string[] {
  return [...new Set(completers[kind](layout, typed))].slice(0, MAX_COMPLETIONS)
}
