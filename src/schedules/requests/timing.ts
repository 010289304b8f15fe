import { GatewayError } from '../../base/errors.js'
import { mention } from '../../home/devices/appliances.js'
import type { Home } from '../../home/home.js'
import { invalid } from '../../home/answers/error-messages.js'
import { isMet, parseCondition } from '../triggers/condition.js'
import type { Start, Trigger } from '../schedule.js'
import { firstRun, parseAt, parseDuration, parseRepeat } from '../time/former.js'

/** The arguments about time, as an assistant wrote them. */
export interface AskedTiming {
  at?: string
  duration?: string
  repeat?: string
  whenDevice?: string
  when?: string
}

export interface Timing {
  offsetMinutes: number
  /** Absent for what starts now. */
  start?: Start
  durationMs?: number
  askedAt?: string
}

/** What a model writes into `repeat` when it means no repeat. */
const ONCE = /^(once|none|never|no)$/i
const ALWAYS = /^always$/i
const DAY_MINUTES = 24 * 60

export function isAboutTime({ at, duration, repeat, whenDevice, when }: AskedTiming): boolean {
  return [at, duration, whenDevice, when, repeatOf(repeat)].some((text) => text !== undefined)
}

function repeatOf(text: string | undefined): string | undefined {
  return text === undefined || ONCE.test(text.trim()) ? undefined : text.trim()
}

export async function readTiming(home: Home, asked: AskedTiming, location: string | undefined): Promise<Timing> {
  const { at, duration, whenDevice, when } = asked
  const repeat = repeatOf(asked.repeat)
  const problem = mismatchIn({ ...asked, repeat })
  if (problem) throw invalid(problem)
  const durationMs = duration === undefined ? undefined : parseDuration(duration)

  // Only a time of day depends on the offset. All else is merely printed with it, and need not wait for the cloud.
  const known = await home.offsetMinutes(at === undefined ? 'recent' : 'fresh')
  const offsetMinutes = known ?? 0
  if (at !== undefined) return { offsetMinutes, durationMs, askedAt: at, start: timedStart(at, repeat, known) }
  if (when === undefined) return { offsetMinutes, durationMs }
  const trigger = await triggerOf(home, whenDevice!, when, location)
  return { offsetMinutes, durationMs, start: { trigger: { ...trigger, repeats: repeat !== undefined } } }
}

function mismatchIn({ at, repeat, whenDevice, when }: AskedTiming): string | undefined {
  if ((whenDevice === undefined) !== (when === undefined))
    return 'whenDevice and when go together: a device, and a reading such as "contact=open". For a time, give at.'
  if (at !== undefined && when !== undefined) return 'Give at or when, not both.'
  if (repeat === undefined) return undefined
  if (when !== undefined) return ALWAYS.test(repeat) ? undefined : 'With when, repeat can only be "always".'
  if (at === undefined) return 'repeat needs at, such as "06:00".'
  return ALWAYS.test(repeat) ? 'With at, repeat is daily, weekdays, weekends or days such as "mon,thu".' : undefined
}

function timedStart(at: string, repeat: string | undefined, offsetMinutes: number | undefined): Start {
  const now = Date.now()
  const days = repeat === undefined ? undefined : parseRepeat(repeat)
  const runsAt = days ? firstRun(at, days, now, offsetMinutes ?? 0) : parseAt(at, now, offsetMinutes ?? 0)
  if (offsetMinutes !== undefined || (!days && meansTheSameEverywhere(at, now, runsAt))) return { runsAt, days }
  throw invalid(
    'The user\'s profile has no time zone, so a time of day could be hours off. Give a delay such as "+20m", or ISO 8601 with an offset.',
  )
}

function meansTheSameEverywhere(at: string, now: number, instant: number): boolean {
  try {
    return parseAt(at, now, 1 - DAY_MINUTES / 2) === instant
  } catch (error) {
    if (error instanceof GatewayError) return false
    throw error
  }
}

async function triggerOf(
  home: Home,
  name: string,
  when: string,
  location: string | undefined,
): Promise<Omit<Trigger, 'repeats'>> {
  const found = await home.unattended.find(name, location)
  if (found.length > 1)
    throw invalid(`whenDevice takes one device or gang, and that is several: ${found.map(mention).join(', ')}.`)
  const appliance = found[0]!
  const source = { uuid: appliance.device.uuid, elements: appliance.elements.map(({ id }) => id) }
  const [now = {}] = await home.unattended.readings([source])
  const condition = parseCondition(when, appliance, now)
  return { source, condition, isTrue: isMet(condition, now) ?? false, firedAt: [] }
}
