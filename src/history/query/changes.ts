import { SECOND } from '../../base/time-words.js'
import type { DeviceChange } from '../../home/activity/device-changes.js'
import { seriesOf, stateNameOf, type Reading } from '../series.js'
import type { Span } from '../timeline/spans.js'
import { isGap } from '../timeline/track.js'

/** How long a device may take to report what it was told. */
const REPORT_DELAY_MS = 10 * SECOND

/** The other states are those of sensors, which no command changes. */
const COMMANDED: Reading[] = ['power', 'cover', 'lock']

export interface Change {
  /** The second in which the new state was first seen. */
  at: number
  to: string
  /** The start of the gap in which it happened, if it did. */
  gapFrom?: number
  /** The command of the gateway that caused it. */
  cause?: DeviceChange
}

/** Each time that a state differs from the last one known. The first state is no change, and nor is a gap. */
export function changesIn(spans: Span[]): Change[] {
  const changes: Change[] = []
  let known: Span | undefined
  for (const span of spans.filter(({ value }) => !isGap(value))) {
    if (known && known.value !== span.value)
      changes.push({
        at: span.from,
        to: span.value as string,
        gapFrom: known.until < span.from ? known.until : undefined,
      })
    known = span
  }
  return changes
}

/** The earliest time of a command that could have caused one of these changes. Nothing if no command could have. */
export function earliestCause(series: { reading: Reading; changes: Change[] }[], stepMs: number): number | undefined {
  const oldest = series.flatMap(({ reading, changes }) => (COMMANDED.includes(reading) ? changes.slice(0, 1) : []))
  if (oldest.length === 0) return undefined
  return Math.min(...oldest.map(({ at, gapFrom = at }) => gapFrom)) * SECOND - stepMs - REPORT_DELAY_MS
}

/**
 * Finds the command behind each change: the latest one that asked for that state, since the device was last seen in
 * another state. A command explains one change at most, so it is not blamed when a person later does the same by hand.
 */
export function withCauses(key: string, changes: Change[], commands: DeviceChange[], stepMs: number): Change[] {
  const { uuid, element, reading } = seriesOf(key)
  let unused = commands.filter((command) => command.uuid === uuid && (command.element ?? element) === element)
  if (unused.length === 0) return changes

  return changes.map((change, index) => {
    const lastSeen = Math.max((change.gapFrom ?? change.at) * SECOND - stepMs, (changes[index - 1]?.at ?? 0) * SECOND)
    const cause = unused.findLast(({ at, settings }) => {
      const isInTime = at >= lastSeen - REPORT_DELAY_MS && at < (change.at + 1) * SECOND
      return isInTime && leadsTo(settings, reading, change.to)
    })
    if (cause) unused = unused.filter(({ at }) => at > cause.at)
    return { ...change, cause }
  })
}

function leadsTo(settings: DeviceChange['settings'], reading: Reading, state: string): boolean {
  const { [reading]: asked, coverPercent, irKey } = settings
  if (reading === 'cover' && state === 'moving') return asked !== undefined || coverPercent !== undefined
  if (reading === 'cover' && coverPercent !== undefined) return state === (coverPercent === 0 ? 'closed' : 'open')
  if (reading === 'power' && (asked === 'toggle' || irKey === state)) return true
  return asked !== undefined && stateNameOf(`${asked}`) === state
}
