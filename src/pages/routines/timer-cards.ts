import { partsOfElements } from '../../home/control/select/stored-targets.js'
import { zoneName } from '../../home/time/home-clock.js'
import { appliancesOfHolds } from '../../schedules/answers/device-words.js'
import { endsOf, isRetried, type End } from '../../schedules/answers/end-words.js'
import type { Hold } from '../../schedules/model/hold.js'
import type { Schedule } from '../../schedules/model/schedule.js'
import type { Language } from '../language.js'
import { texts } from '../texts/index.js'
import { listInWords, momentInWords } from '../times-in-words.js'
import type { Routines } from './read-routines.js'
import { devicesInWords, titleOf, type Wording } from './routine-in-words.js'

/** The running timers of one schedule. */
export interface TimerCard {
  id: string
  ends: { sentence: string; problem?: string }[]
  /** The routine that started them, if it is still there. */
  routine?: string
  place: string
  client?: string
  /** The forms send this back, so that an old tab does not remove the timer of a later run. */
  endsAt: number
}

export function timerCard({ id, routine, holds }: Schedule, routines: Routines, language: Language): TimerCard {
  const devices = routines.devices?.all
  const wording = { language, devices }
  const homes =
    devices && appliancesOfHolds(holds, devices).map(({ device }) => devices.layout!.placeName(device.locationId))
  const { zone, author } = holds[0]!
  return {
    id,
    ends: endsOf(holds, routines.record.holds).map((end) => ({
      sentence: endInWords(end, wording),
      problem: problemOf(end, wording),
    })),
    routine: routine && titleOf(routine, wording),
    place: [...new Set(homes), zoneName(zone)].filter(Boolean).join(' · '),
    client: author.clientName,
    endsAt: lastEndOf(holds),
  }
}

export function lastEndOf(holds: readonly Hold[]): number {
  return Math.max(...holds.map(({ endsAt }) => endsAt))
}

function endInWords({ holds, endsAt, effect }: End, wording: Wording): string {
  const text = texts[wording.language].routines.timers
  const { zone, waitsForUntil } = holds[0]!
  const moment = momentInWords(endsAt, { language: wording.language, zone })
  // Reaching the longest time of an `until` switches nothing on.
  const what = text.effects[waitsForUntil && effect === 'on' ? 'stayOff' : effect]
  return `${waitsForUntil ? text.atTheLatest(moment) : moment}: ${what(devicesInWords(partsOfElements(holds), wording))}`
}

/** An end that switches off or shuts is sent whatever the householder has chosen since. No other end is. */
function problemOf(end: End, { language, devices }: Wording): string | undefined {
  const text = texts[language].routines.timers
  if (isRetried(end)) return text.retried
  if (!devices || (end.effect !== 'on' && end.effect !== 'putBack')) return undefined
  const names = appliancesOfHolds(end.holds, devices).flatMap(({ access, name }) => (access === 'view' ? name : []))
  return names.length > 0 ? text.heldBack(listInWords(names, language)) : undefined
}
