import { GatewayError } from '../../../base/errors.js'
import type { HomeClock } from '../../../home/time/home-clock.js'
import { refusing, type Refuse } from '../../../home/time/parse/refusal.js'
import { plainSpelling, singleSpaced } from '../../../home/time/parse/spellings.js'
import type { Between } from '../timetable.js'
import { readEndTime, readTimeOfDay, requireClockFor } from './time-of-day.js'

const SEPARATOR = /[-,~]| (?:to|until|and) /g

export function parseBetween(text: string, clock: HomeClock): Between {
  const refuse = refusing('between', text)
  const plain = singleSpaced(plainSpelling(text).replace(/^(?:from|between) |\bat\b/g, ''))
  const between = readAnyWay(plain, refuse)
  if (JSON.stringify(between.from) === JSON.stringify(between.to)) refuse('starts and ends at the same time')
  for (const time of [between.from, between.to]) requireClockFor(time, clock)
  return between
}

/** A dash may also be the sun's offset, as in `sunset-30m-23:00`, so each one is tried as the separator. */
function readAnyWay(plain: string, refuse: Refuse): Between {
  let firstRefusal: GatewayError | undefined
  for (const { index, 0: separator } of plain.matchAll(SEPARATOR)) {
    try {
      const from = readTimeOfDay(plain.slice(0, index).trim(), refuse).time
      return { from, to: readEndTime(plain.slice(index + separator.length).trim(), refuse) }
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error
      firstRefusal ??= error
    }
  }
  if (firstRefusal) throw firstRefusal
  return refuse('is not two times of day')
}
