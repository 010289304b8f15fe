import { deflateRawSync, inflateRawSync } from 'node:zlib'
import type { Period } from '../timeline/period.js'
import type { Track, Value } from '../timeline/track.js'

/** A period as it is stored. Each track is a text, so that a query takes apart only the tracks that it needs. */
export interface PackedPeriod {
  from: number
  until: number
  watched: string
  series: Record<string, string>
}

export function deflate(value: object): string {
  return deflateRawSync(JSON.stringify(value)).toString('base64')
}

export function inflate<Value>(deflated: string): Value {
  return JSON.parse(inflateRawSync(Buffer.from(deflated, 'base64')).toString()) as Value
}

export function packPeriod({ from, until, watched, series }: Period): PackedPeriod {
  const tracks = [...series].map(([key, track]) => [key, packTrack(track, from)] as const)
  return { from, until, watched: packTrack(watched, from), series: Object.fromEntries(tracks) }
}

export function unpackPeriod(packed: PackedPeriod, isWanted: (key: string) => boolean = () => true): Period {
  const { from, until, watched, series } = packed
  const tracks = Object.keys(series)
    .filter(isWanted)
    .map((key) => [key, unpackTrack(series[key]!, from)] as const)
  return { from, until, watched: unpackTrack(watched, from), series: new Map(tracks) }
}

const tenths = (value: number): number => Math.round(value * 10)

/**
 * `0 60 120|284 -2 offline` is 28.4 at the period's start, 28.2 a minute later, and offline two minutes after that.
 * Times and numbers are steps from the one before, numbers in tenths, since small steps compress well.
 * An hour's summary is `3~2~5`: the step of its mean, then how far the lowest lies below it and the highest above.
 */
function packTrack(track: Track, from: number): string {
  let level = 0
  const stepTo = (value: number): number => {
    const step = tenths(value) - level
    level += step
    return step
  }
  const packValue = (value: Value): string | number => {
    if (typeof value === 'string') return value
    if (typeof value === 'number') return stepTo(value)
    return [stepTo(value.mean), tenths(value.mean - value.lowest), tenths(value.highest - value.mean)].join('~')
  }
  const times = track.map(({ at }, index) => at - (track[index - 1]?.at ?? from))
  return `${times.join(' ')}|${track.map(({ value }) => packValue(value)).join(' ')}`
}

function unpackTrack(packed: string, from: number): Track {
  const [times = '', values = ''] = packed.split('|')
  if (times === '') return []
  let [at, level] = [from, 0]
  const unpackValue = (text: string): Value => {
    if (/^[a-z]/.test(text)) return text
    const [step, below, above] = text.split('~').map(Number) as [number, number?, number?]
    level += step
    if (below === undefined || above === undefined) return level / 10
    return { lowest: (level - below) / 10, mean: level / 10, highest: (level + above) / 10 }
  }
  const texts = values.split(' ')
  return times.split(' ').map((step, index) => ({ at: (at += Number(step)), value: unpackValue(texts[index]!) }))
}
