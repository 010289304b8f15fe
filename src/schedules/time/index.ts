export { durationArgument, lengthArgument, stepTimeArgument, timetableArguments } from './as-arguments.js'
export type { Days } from './days.js'
export { endOf, stepStarts, timeOfDayOf, type Duration, type StepTime } from './ends-and-steps.js'
export { lastingInWords, stepTimeInWords, timetableInWords } from './in-words.js'
export { nextRun, nextRuns } from './next-run.js'
export { parsePauseUntil } from './parse/dates.js'
export { endsAtTimeOfDay, parseDuration, parseLength, parseStepTime, splitFor } from './parse/lengths.js'
export { meansOnce } from './parse/repeat.js'
export type { Present } from './parse/time-of-day.js'
export { parseTimetable, type AskedTimes } from './parse/timetable.js'
export type { TimeOfDay } from './time-of-day.js'
export {
  needsZone,
  repeats,
  sameTimetable,
  timetableOfRelease,
  type Occurrence,
  type Starts,
  type Timetable,
} from './timetable.js'
export { activeWindow } from './windows.js'
