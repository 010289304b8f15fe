import { clockTime, isoAt, timeInWords } from '../../base/home-time.js'
import { daysInWords, durationInWords } from '../../base/time-words.js'
import { addressOf, identityOf, type Appliance } from '../../home/devices/appliances.js'
import { changesInWords } from '../../home/activity/action-summary.js'
import { switchesOff } from '../../home/control/plan/settings.js'
import type { Part } from '../../home/control/select/stored-targets.js'
import { quote } from '../../home/answers/error-messages.js'
import { conditionInWords } from '../triggers/condition.js'
import { limits, type Schedule, type Start } from '../schedule.js'

const NAMES_SHOWN = 4

/** Gives the appliances of a part, and none for what is hidden or gone. */
export type AppliancesOf = (part: Part) => Appliance[]

export interface ScheduleRow {
  id: string
  /** All of it in words. */
  says: string
  runsAt?: string
  endsAt?: string
  /** What its next step does. */
  next: 'on' | 'off' | 'change'
  /** As `control_home` takes them. */
  devices: string[]
}

/** Nothing if an assistant may know of none of its devices, or not of the one that it waits for. */
export function rowOf(schedule: Schedule, appliancesOf: AppliancesOf): ScheduleRow | undefined {
  const { id, action, start, end, durationMs, offsetMinutes } = schedule
  const starting = start && 'targets' in action ? action.targets.flatMap(appliancesOf) : []
  const ending = partsOfEnd(schedule).flatMap(appliancesOf)
  const source = start?.trigger && appliancesOf(start.trigger.source)[0]
  const showsStart = start && ('scene' in action || starting.length > 0) && (!start.trigger || source)
  if (!showsStart && ending.length === 0) return undefined

  const what =
    'scene' in action ? `the scene ${quote(action.name)}` : `${changesInWords(action.changes)} for ${namesOf(starting)}`
  const lasting = durationMs === undefined ? '' : `, and put back after ${durationInWords(durationMs)}`
  const sentences = [
    showsStart && `${whenInWords(start, source, offsetMinutes)}: ${what}${lasting}.`,
    ending.length > 0 && endInWords(schedule, ending),
  ]
  const runsAt = showsStart ? start.runsAt : undefined
  const endsAt = ending.length > 0 ? end!.endsAt : runsAt && durationMs && runsAt + durationMs
  const power = 'changes' in action ? action.changes.power : undefined
  return {
    id,
    says: sentences.filter(Boolean).join(' '),
    runsAt: runsAt ? isoAt(runsAt, offsetMinutes) : undefined,
    endsAt: endsAt ? isoAt(endsAt, offsetMinutes) : undefined,
    next: ending.length > 0 ? (endsOff(schedule) ? 'off' : 'change') : (power ?? 'change'),
    devices: [...new Set((ending.length > 0 ? ending : starting).map((one) => addressOf(identityOf(one))))],
  }
}

export function withoutDevices({ id }: Schedule): ScheduleRow {
  return { id, says: 'Its devices are no longer there.', next: 'change', devices: [] }
}

export function partsOfEnd({ end }: Schedule): Part[] {
  const settings = end?.settings ?? []
  const uuids = [...new Set(settings.map(({ uuid }) => uuid))]
  return uuids.map((uuid) => ({
    uuid,
    elements: settings.filter((one) => one.uuid === uuid).map(({ element }) => element),
  }))
}

export function namesOf(appliances: Appliance[]): string {
  const names = appliances.slice(0, NAMES_SHOWN).map(({ name }) => quote(name))
  return names.join(', ') + (appliances.length > names.length ? ` and ${appliances.length - names.length} more` : '')
}

function whenInWords({ runsAt, days, trigger }: Start, source: Appliance | undefined, offsetMinutes: number): string {
  if (trigger) {
    const cause = `${quote(source!.name)} reports ${conditionInWords(trigger.condition)}`
    return trigger.repeats
      ? `Whenever ${cause} (at most once a minute and ${limits.runsADay} times a day)`
      : `Once, when ${cause}`
  }
  const first = timeInWords(runsAt!, offsetMinutes)
  return days ? `At ${clockTime(runsAt!, offsetMinutes)} ${daysInWords(days)}, next on ${first}` : `On ${first}`
}

function endInWords(schedule: Schedule, appliances: Appliance[]): string {
  const { endsAt, firstTriedAt } = schedule.end!
  const sentence = `On ${timeInWords(endsAt, schedule.offsetMinutes)}: ${endsOff(schedule) ? 'switch off' : 'put back'} ${namesOf(appliances)}.`
  return firstTriedAt ? `${sentence} That has not been confirmed yet, and is being tried again.` : sentence
}

function endsOff(schedule: Schedule): boolean {
  const stops = schedule.end!.settings.filter(({ was }) => was && switchesOff(was))
  return partsOfEnd(schedule).every(({ uuid }) => stops.some((one) => one.uuid === uuid))
}
