import type { Period } from '../timeline/period.js'
import type { Track, Value } from '../timeline/track.js'

/** A period as it is stored. Each track is one text, so that a query unpacks only the tracks that it needs. */
export interface PackedPeriod {
  from: number
  until: number
  watched: string
  series: Record<string, string>
}

/** One character for each second of a minute. */
const SECONDS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwx'

const minuteOf = (second: number): number => Math.floor(second / 60)
const tenths = (value: number): number => Math.round(value * 10)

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

/**
 * A track is packed as `minutes|seconds|values`. For example, `0 1 2|077|284 -2 offline` means 28.4 at the start of the
 * period, 28.2 in the next minute at second 7, and offline two minutes later. Each part is made to compress well:
 *
 * - A minute is a step from the one before. The seconds stand apart, because a home is read at about the same second.
 * - A number is a step from the one before, in tenths.
 * - An hour's summary is `3~2~5`: the step of its mean, then how far the lowest is below it and the highest above it.
 * - A state is left empty if it is the same as two values earlier, so `on off on off` becomes `on off`.
 */
function packTrack(track: Track, from: number): string {
  let level = 0
  const stepTo = (value: number): number => {
    const step = tenths(value) - level
    level += step
    return step
  }
  const values = track.map(({ value }, index) => {
    if (typeof value === 'string') return value === track[index - 2]?.value ? '' : value
    if (typeof value === 'number') return stepTo(value)
    return [stepTo(value.mean), tenths(value.mean - value.lowest), tenths(value.highest - value.mean)].join('~')
  })
  const minutes = track.map(({ at }, index) => minuteOf(at) - minuteOf(track[index - 1]?.at ?? from))
  const seconds = track.map(({ at }) => SECONDS[at % 60])
  return [minutes.join(' '), seconds.join(''), values.join(' ').trimEnd()].join('|')
}

function unpackTrack(packed: string, from: number): Track {
  const [minutes = '', seconds = '', values = ''] = packed.split('|')
  if (minutes === '') return []
  let [minute, level] = [minuteOf(from), 0]
  const unpackValue = (text: string): Value => {
    const step = parseInt(text)
    if (Number.isNaN(step)) return text
    level += step
    if (!text.includes('~')) return level / 10
    const [, below = 0, above = 0] = text.split('~').map(Number)
    return { lowest: (level - below) / 10, mean: level / 10, highest: (level + above) / 10 }
  }

  const track: Track = []
  const texts = values.split(' ')
  for (const step of minutes.split(' ')) {
    const index = track.length
    const text = texts[index]
    minute += Number(step)
    const at = minute * 60 + SECONDS.indexOf(seconds[index]!)
    track.push({ at, value: text ? unpackValue(text) : track[index - 2]!.value })
  }
  return track
}
