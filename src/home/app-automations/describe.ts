import { daysInWords, MINUTE, timeOfDayInWords } from '../../base/time-words.js'
import { decodeSchedule, decodeTrigger, MINUTES_A_DAY, type MakerSchedule } from '../../rogo/decode-app-automations.js'
import { asNumber } from '../../rogo/fields.js'
import type { CloudRecord, Scene } from '../../rogo/records.js'
import { listed } from '../answers/error-messages.js'
import { triggerInWords, type NameOfDevice } from './describe-triggers.js'

/** A schedule or automation from the maker's app. */
export interface AppAutomation {
  name: string
  kind: 'schedule' | 'automation'
  when: string
  does: string
}

interface AppAutomationSources {
  smarts: readonly Scene[]
  /** The raw records from the cloud's `scheduleRecords` and `triggerRecords`. */
  schedules: readonly CloudRecord[]
  triggers: readonly CloudRecord[]
  offsetMinutes: number
  nameOfDevice: NameOfDevice
  does: (smart: Scene) => string
}

const KINDS: Record<number, AppAutomation['kind']> = { 1: 'schedule', 2: 'automation', 3: 'schedule' }

// The keys of these two tables are an automation's `subType`.
const JOINERS: Record<number, string> = { 0: ' or ', 1: ' and ' }
const PURPOSES: Record<number, string> = {
  64: 'as a two-way switch',
  65: 'as a notification',
  66: 'as a motion rule',
  67: 'as a no-motion rule',
  68: 'as a no-motion rule',
  70: 'to switch back after a time',
  71: 'to keep devices in step',
}

/** The cloud does not say whether an automation is switched on, so each is only ever "set up". */
export function describeAppAutomations(sources: AppAutomationSources): AppAutomation[] {
  const { smarts, offsetMinutes, nameOfDevice, does } = sources
  const schedules = sources.schedules.map(decodeSchedule)
  const triggers = sources.triggers.map(decodeTrigger)

  return smarts.flatMap((smart) => {
    const kind = KINDS[smart.type]
    if (!kind) return []
    const isOwn = ({ smartId }: { smartId?: string }): boolean => smartId === smart.uuid
    const times = schedules.filter(isOwn).map((schedule) => scheduleInWords(schedule, offsetMinutes))
    const causes = triggers.filter(isOwn).map((trigger) => triggerInWords(trigger, nameOfDevice))

    const sentences = []
    if (times.length > 0) sentences.push(`Set up for ${listed(times, '; ')}.`)
    if (causes.length > 0) sentences.push(causesInWords(causes, asNumber(smart.subType) ?? -1))
    const when = sentences.join(' ') || `Set up, but its ${kind === 'schedule' ? 'times' : 'triggers'} are unreadable.`
    return { name: smart.label, kind, when, does: does(smart) }
  })
}

function scheduleInWords({ minute, weekdays, enabled }: MakerSchedule, offsetMinutes: number): string {
  const state = enabled === undefined ? ' (unreadable whether enabled)' : enabled ? '' : ' (disabled)'
  // The days are in UTC. Without the time, they cannot be converted to the home's days.
  if (minute === undefined) return `an unreadable time${state}`
  const local = minute + Math.round(offsetMinutes)
  const daysMoved = Math.floor(local / MINUTES_A_DAY)
  const time = timeOfDayInWords((local - daysMoved * MINUTES_A_DAY) * MINUTE)
  const days = weekdays ? daysInWords(weekdays.map((day) => (day + daysMoved + 7) % 7)) : 'on unreadable days'
  return `${time} ${days}${state}`
}

function causesInWords(causes: string[], subType: number): string {
  const purpose = PURPOSES[subType]
  if (purpose) return `Set up ${purpose}, with these triggers: ${listed(causes, '; ')}.`
  const joiner = JOINERS[subType]
  const doubt = !joiner && causes.length > 1 ? ' Whether it takes one of these or all is unreadable.' : ''
  return `Set up for when ${listed(causes, joiner ?? '; ')}.${doubt}`
}
