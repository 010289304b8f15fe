import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { invalid } from '../../home/answers/error-messages.js'
import { partOf } from '../../home/control/select/stored-targets.js'
import { mention, type Appliance } from '../../home/devices/appliances.js'
import type { Home } from '../../home/home.js'
import { findLocations } from '../../home/names/find-in-scope.js'
import type { PartReadings } from '../../home/state/part-readings.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import { whyNoDuration } from '../holds/duration-rules.js'
import type { Condition, RoutineDefinition } from '../model/routine.js'
import { storedClock } from '../routines/follow-clocks.js'
import { endsAtTimeOfDay, parseLength, parseTimetable, splitFor } from '../time/index.js'
import { parseComparison } from '../triggers/condition.js'
import type { AskedCondition, AskedRoutine } from './asked.js'
import { checkAction, readStep, requireEveryTarget, type CheckedAction } from './check-steps.js'
import { switchesOn } from '../../home/control/plan/settings.js'
import { requireRunsApart } from '../routines/step-effects.js'
import { withoutPadding } from './padding.js'

const CONDITION_KINDS = ['when', 'if', 'until'] as const
const NOTHING_SENT = /^Nothing was sent\.\s/

/** A routine that has been checked against the home, and is not stored yet. */
export interface CheckedRoutine {
  definition: RoutineDefinition
  /** One for each step. */
  actions: CheckedAction[]
  /** The home's clock, with the page on which it is chosen. */
  clock: HomeClock
  /** The state of the conditions' devices just now. */
  readings?: PartReadings
}

/** Checks a whole routine. If the routine has a name, an error says which step or condition it is about. */
export async function checkRoutine(home: Home, written: AskedRoutine): Promise<CheckedRoutine> {
  const asked = withoutPadding(written)
  const { name, steps: askedSteps, when, if: _if, until, location, dryRun, ...times } = asked
  const about = <Result>(what: string, work: () => Result | Promise<Result>): Promise<Result> =>
    withErrorSubject(name === undefined ? undefined : what, work)

  const actions = await allInOrder(
    askedSteps.map((step, index) =>
      about(`Step ${index + 1}`, async () => {
        const action = await checkAction(home, step, location)
        if (name !== undefined) requireEveryTarget(action)
        return action
      }),
    ),
  )
  const askedConditions = CONDITION_KINDS.flatMap((kind) =>
    (asked[kind] ?? []).map((condition) => ({ kind, condition })),
  )
  const sources = await allInOrder(
    askedConditions.map(({ kind, condition }) => about(kind, () => findSource(home, condition, location))),
  )
  const readings = sources.length > 0 ? await (await home.unattended.read(sources.map(partOf))).checked() : undefined
  const conditions: Pick<RoutineDefinition, (typeof CONDITION_KINDS)[number]> = {}
  for (const [index, { kind, condition }] of askedConditions.entries())
    (conditions[kind] ??= []).push(await about(kind, () => readCondition(condition, sources[index]!, readings!)))

  const locationId =
    actions.find((one) => one.locationId)?.locationId ??
    sources[0]?.device.locationId ??
    (await locationNamed(home, location))
  // Only a time of day depends on the zone. Other times are only printed in it, and need not wait for the cloud.
  const hasTimes =
    [times.at, times.repeat, times.between, times.startDate, times.endDate].some((text) => text !== undefined) ||
    askedSteps.some(({ at, duration }) => at !== undefined || endsAtTimeOfDay(duration))
  const clock = await home.clock(hasTimes ? 'fresh' : 'recent', locationId)
  const present = { now: now(), clock }
  const timetable = await about('', () =>
    parseTimetable(times, { ...present, triggered: conditions.when !== undefined }),
  )
  const steps = await allInOrder(
    askedSteps.map((step, index) => about(`Step ${index + 1}`, () => readStep(step, actions[index]!, present))),
  )
  if (conditions.until) await about('', () => requireSomethingToEnd(actions))

  const definition = { name, locationId, clock: storedClock(clock), timetable, askedAt: times.at, ...conditions, steps }
  await about('', () => requireRunsApart(definition, present.now))
  return { definition, actions, clock, readings }
}

/** Says that nothing was saved, and what the error is about. Without `what`, the error stays as it is. */
async function withErrorSubject<Result>(
  what: string | undefined,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work()
  } catch (error) {
    if (what === undefined || !(error instanceof GatewayError)) throw error
    const { code, message, cause, retryAfterSeconds } = error
    throw new GatewayError(code, `Nothing was saved. ${what && `${what}: `}${message.replace(NOTHING_SENT, '')}`, {
      cause,
      retryAfterSeconds,
    })
  }
}

/** Like `Promise.all`, but the error is that of the first in the list, and not of the quickest. */
async function allInOrder<Result>(work: Promise<Result>[]): Promise<Result[]> {
  return (await Promise.allSettled(work)).map((one) => {
    if (one.status === 'rejected') throw one.reason
    return one.value
  })
}

async function findSource(home: Home, { device }: AskedCondition, location: string | undefined): Promise<Appliance> {
  const found = await home.unattended.find(device, location)
  if (found.length > 1)
    throw invalid(`A condition takes one device or gang, and that is several: ${found.map(mention).join(', ')}.`)
  return found[0]!
}

function readCondition(asked: AskedCondition, appliance: Appliance, readings: PartReadings): Condition {
  const { state, forMs: inState } = splitFor(asked.state)
  const forMs = asked.for === undefined ? inState : parseLength('for', asked.for)
  if (inState !== undefined && inState !== forMs) throw invalid('state and for give two lengths of time. Give one.')
  const source = partOf(appliance)
  return { source, ...parseComparison(state, appliance, readings.of(source).readings ?? {}), forMs }
}

async function locationNamed(home: Home, location: string | undefined): Promise<string | undefined> {
  if (location === undefined) return undefined
  return findLocations((await home.unattended.devices()).layout!, location)?.[0]?.record.uuid
}

function requireSomethingToEnd(actions: CheckedAction[]): void {
  const orders = actions.flatMap((action) => action.orders)
  const untracked = orders.find((order) => order.untracked)
  if (untracked) throw whyNoDuration(untracked)!
  if (orders.some((order) => !whyNoDuration(order) || order.settings.some(({ set }) => switchesOn(set)))) return
  throw invalid('until puts back what the steps changed, and these steps change nothing that can be put back.')
}
