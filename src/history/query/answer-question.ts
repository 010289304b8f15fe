import { STDIO_CLIENT_ID, type Caller } from '../../base/caller.js'
import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { isoAt } from '../../base/home-time.js'
import { durationInWords, SECOND } from '../../base/time-words.js'
import type { ActivityLog } from '../../home/activity/activity-log.js'
import { ambiguous, quote } from '../../home/answers/error-messages.js'
import { ANSWER_TOKENS } from '../../home/answers/paging.js'
import type { Appliance } from '../../home/devices/appliances.js'
import type { Home } from '../../home/home.js'
import { ownerOf } from '../../home/owner.js'
import { zoneRemark } from '../../home/time/home-clock.js'
import { KEPT_DAYS, longestStepMs, type Recording } from '../recording/recording.js'
import type { RecordingStore } from '../storage/recording-store.js'
import { DAY_SECONDS, secondOf } from '../timeline/track.js'
import type { HistoryAnswer, HistoryQuestion } from './answer.js'
import { earliestCause } from './changes.js'
import { keysOf, seriesIn } from './device-series.js'
import { fitAnswer } from './fit-answer.js'
import { isByHour, Rows, timelineOf } from './rows.js'
import { askedWindow, recordedPart, type Window } from './window.js'

const MAX_APPLIANCES = 50
const GAPS_A_DEVICE = 3
const MAX_GAPS = 20
/** The most tokens that an answer may take for each device, by the length of its window. */
const TOKENS_A_DEVICE = { byHour: 3600, week: 980, month: 2600 }

export interface Sources {
  recordings: RecordingStore
  activity: Pick<ActivityLog, 'changesOf'>
  intervalMs: number
  /** The page on which the householder switches history on. */
  pageUrl: string
}

export interface Asker {
  caller: Caller
  home: Home
  /** The caller's homes whose history is on. */
  recorded: Recording[]
}

/** What `get_history` answers. */
export async function answerQuestion(
  sources: Sources,
  asker: Asker,
  question: HistoryQuestion,
): Promise<HistoryAnswer> {
  const { caller, home, recorded } = asker
  if (recorded.length === 0) return historyIsOff(sources, caller)
  const found = await findAppliances(home, question)
  const { locationId } = found[0]!.device
  const recording = recorded.find((one) => one.locationId === locationId)
  if (!recording) return historyIsOff(sources, caller)

  const clock = await home.clock('recent', locationId)
  const asked = askedWindow(question, now(), clock.zone)
  const window = recordedPart(asked, recording, now(), sources.intervalMs)
  const appliances = found.slice(0, MAX_APPLIANCES)
  const uuids = [...new Set(appliances.map(({ device }) => device.uuid))]
  const keys = keysOf(appliances)
  const stepMs = longestStepMs(sources.intervalMs)
  const period = await sources.recordings.read(recording, window.from - 1, window.until, (key) => keys.has(key))
  const series = seriesIn(period, appliances).map((one) => timelineOf(period, one, window))
  const from = earliestCause(series, stepMs)
  const commands = from
    ? await sources.activity.changesOf(ownerOf(caller), { uuids, from, to: window.until * SECOND })
    : []

  const rows = new Rows(window, { commands, stepMs })
  const history = series.map((one) => rows.of(one))
  const gapLimit = Math.min(MAX_GAPS, (isByHour(window) ? 4 : 1) * GAPS_A_DEVICE * uuids.length)
  const { gapCount, gaps } = rows.gaps(gapLimit, appliances.length > 1)
  const isSimulated = window.from < secondOf(recording.simulatedUntil ?? 0)
  const timeOf = (instant: number): string => isoAt(instant, clock.zone)
  const notes = [
    history.length > 0
      ? 'Times are when a change was seen. An event between two readings can be missed.'
      : 'Nothing was recorded for this in that time, so it is unknown. History keeps on and off, open and closed, locks and sensors.',
    gapCount > 0 && 'Gaps are unknown time, and count as no state.',
    gapCount > gaps.length && 'Only the longest are listed.',
    window.from < secondOf(recording.startedAt) && `History starts at ${timeOf(recording.startedAt)}.`,
    window.from > asked.from + 60 && `History is kept for ${KEPT_DAYS} days.`,
    isSimulated && `The demo home's past before ${timeOf(recording.simulatedUntil!)} is simulated.`,
    series.some(({ appliance }) => appliance.infrared) &&
      'An infrared device reports nothing: its states are the last commands sent to it.',
    found.length > appliances.length && `Only the first ${MAX_APPLIANCES} devices are shown. Ask for others by name.`,
    clock.source === 'unknown' && "The home's time zone is not known, so times are in UTC.",
    zoneRemark(clock),
  ]
  const answer: HistoryAnswer = {
    recording: true,
    since: timeOf(window.from * SECOND),
    until: timeOf(window.until * SECOND),
    readEvery: sources.intervalMs < SECOND ? `${sources.intervalMs} ms` : durationInWords(sources.intervalMs),
    simulated: isSimulated || undefined,
    history,
    ...(gapCount > 0 && { gapCount, gaps }),
    note: notes.filter(Boolean).join(' '),
  }
  return fitAnswer(answer, Math.min(ANSWER_TOKENS, tokensADevice(window) * uuids.length))
}

function historyIsOff({ pageUrl }: Sources, { clientId }: Caller): HistoryAnswer {
  const how =
    clientId === STDIO_CLIENT_ID
      ? 'It needs a gateway that keeps running as a server, and this one was started for a single session.'
      : `Only the user can switch it on, at ${pageUrl} . It records from then on.`
  return { recording: false, history: [], note: `History is off for this home, so its past is unknown. ${how}` }
}

/** Gives at least one appliance. All must be in one home, because each home has its own history and time zone. */
async function findAppliances({ forHistory }: Home, question: HistoryQuestion): Promise<Appliance[]> {
  const name = question.device ?? question.room
  if (name === undefined) throw new GatewayError('invalid_arguments', 'Give device or room. get_home has their names.')
  const found = await forHistory.find(question)
  if (found.length === 0) throw new GatewayError('not_found', `The room ${quote(name)} has no devices.`)

  const locationIds = [...new Set(found.map(({ device }) => device.locationId))]
  if (locationIds.length === 1) return found
  const layout = await forHistory.layout('current')
  const homes = locationIds.map((id) => quote(layout.placeName(id) ?? id))
  throw ambiguous(`${quote(name)} fits devices in several homes, so location is needed`, homes)
}

function tokensADevice(window: Window): number {
  if (isByHour(window)) return TOKENS_A_DEVICE.byHour
  return window.until - window.from <= 8 * DAY_SECONDS ? TOKENS_A_DEVICE.week : TOKENS_A_DEVICE.month
}
