import { now } from '../../base/clock.js'
import { partOf, type Part } from '../../home/control/select/stored-targets.js'
import { zoneName } from '../../home/time/home-clock.js'
import { appliancesOfAction } from '../../schedules/answers/device-words.js'
import { upcomingRuns, zoneOf } from '../../schedules/answers/schedule-row.js'
import type { PastRun, Routine } from '../../schedules/model/routine.js'
import { isOrphaned, startsByItself } from '../../schedules/model/routine-queries.js'
import type { ScheduleRecord } from '../../schedules/model/schedule-record.js'
import { nextRunOf } from '../../schedules/routines/lifecycle.js'
import type { Language } from '../language.js'
import { texts } from '../texts/index.js'
import { momentInWords, type Reader } from '../times-in-words.js'
import { obstaclesTo, type Obstacles } from './obstacles.js'
import type { Routines } from './read-routines.js'
import { namesInWords, NAMES_IN_A_SENTENCE, nameWithRoom, routineInWords, titleOf } from './routine-in-words.js'
import type { RoutineWords } from './routine-in-words.js'

export type RoutineButton = 'pause' | 'resume' | 'skip' | 'unskip' | 'run'

export interface RoutineCard extends RoutineWords {
  id: string
  name?: string
  /** Its home, and the time zone of its times. */
  place: string
  client?: string
  /** Set if the sentence is too short to name them all. */
  allDevices?: string[]
  badge?: 'paused' | 'blocked' | 'finished'
  /** When it runs next, and why it is paused. */
  remarks: string[]
  problem?: string
  needsConnection: boolean
  buttons: RoutineButton[]
  lastRuns: { when: string; outcome: PastRun['outcome']; reason?: string }[]
  /** The forms send these back, so that an old tab acts on nothing that it did not show. */
  savedAt: number
  nextAt?: number
}

export interface HinderedRoutine {
  title: string
  problem: string
}

export function routineCard(routine: Routine, { record, devices }: Routines, language: Language): RoutineCard {
  const reader = { language, zone: zoneOf(routine) }
  const hindrance = devices && obstaclesTo(routine, devices)
  const isBlocked = hindrance?.isBlocked ?? routine.lostDevice !== undefined
  const isFinished = routine.finishedAt !== undefined && !record.runs.some((run) => run.routineId === routine.id)
  const steps = devices ? routine.steps.map(({ action }) => appliancesOfAction(action, devices.all)) : []
  const layout = devices?.all.layout
  const home = layout?.placeName(routine.locationId ?? steps.flat()[0]?.device.locationId)
  return {
    id: routine.id,
    name: routine.name,
    ...routineInWords(routine, { language, devices: devices?.all }),
    place: [home, zoneName(reader.zone)].filter(Boolean).join(' · '),
    client: routine.author.clientName,
    allDevices: steps.some(({ length }) => length > NAMES_IN_A_SENTENCE)
      ? [...new Map(steps.flat().map((one) => [JSON.stringify(partOf(one)), nameWithRoom(one)])).values()]
      : undefined,
    badge: routine.pause ? 'paused' : isFinished ? 'finished' : isBlocked ? 'blocked' : undefined,
    remarks: remarksOn(routine, record, isBlocked, reader),
    problem: hindrance && problemInWords(hindrance, language),
    needsConnection: isOrphaned(routine),
    buttons: isOrphaned(routine) ? [] : buttonsOf(routine, isFinished, isBlocked),
    lastRuns: routine.lastRuns.map(({ at, outcome, reason }) => ({
      when: momentInWords(at, reader),
      outcome,
      reason: reasonInWords(reason, language),
    })),
    savedAt: routine.savedAt,
    nextAt: nextRunOf(record, routine)?.start.at,
  }
}

/** The routines that the choice for one device or gang stands in the way of. */
export function routinesHinderedBy(
  address: string,
  { record, devices }: Routines,
  language: Language,
): HinderedRoutine[] {
  if (!devices) return []
  const [uuid, element] = address.split(':')
  const isChosen = (part: Part): boolean => part.uuid === uuid && (!element || part.elements.includes(Number(element)))
  return record.routines.flatMap((routine) => {
    const hindrance = obstaclesTo(routine, devices)
    if (!hindrance.obstacles.some(({ part }) => isChosen(part))) return []
    return {
      title: titleOf(routine, { language, devices: devices.all }),
      problem: problemInWords(hindrance, language)!,
    }
  })
}

export function reasonInWords(reason: PastRun['reason'], language: Language): string | undefined {
  const text = texts[language].activity
  return reason && text.reasons[reason.code](reason.device?.name ?? text.someDevice)
}

function problemInWords({ obstacles, isBlocked }: Obstacles, language: Language): string | undefined {
  if (obstacles.length === 0) return undefined
  const text = texts[language].routines
  const causes = [...new Set(obstacles.map(({ cause }) => cause))].map((cause) => {
    const names = obstacles.flatMap((one) => (one.cause === cause && one.appliance ? nameWithRoom(one.appliance) : []))
    return text.obstacles[cause](namesInWords([...new Set(names)], language))
  })
  return [isBlocked ? text.cannotRun : text.runsInPart, ...causes].join(' ')
}

function remarksOn(routine: Routine, record: ScheduleRecord, isBlocked: boolean, reader: Reader): string[] {
  const text = texts[reader.language].routines
  const { pause, skipNext } = routine
  const [next] = isBlocked ? [] : upcomingRuns(record, routine, 1)
  const laterSteps = record.runs
    .filter(({ routineId, begun }) => routineId === routine.id && begun)
    .flatMap(({ steps }) => steps.filter(({ dueAt, fade }) => dueAt > now() && !fade).map(({ dueAt }) => dueAt))
  const remarks = [
    pause?.until !== undefined && text.pausedUntil(momentInWords(pause.until, reader)),
    pause && pause.cause !== 'requested' && text.pauses[pause.cause],
    laterSteps.length > 0 && text.underWay(momentInWords(Math.min(...laterSteps), reader)),
    skipNext && text.skipsOne,
    next && text.nextRun(momentInWords(next.at, reader)),
  ]
  return remarks.filter((remark) => typeof remark === 'string')
}

function buttonsOf(routine: Routine, isFinished: boolean, isBlocked: boolean): RoutineButton[] {
  const isWaiting = startsByItself(routine) && !isFinished && !routine.pause
  const buttons: (RoutineButton | false)[] = [
    routine.pause ? 'resume' : isWaiting && 'pause',
    routine.skipNext ? 'unskip' : isWaiting && routine.finishedAt === undefined && 'skip',
    !isBlocked && 'run',
  ]
  return buttons.filter((button) => button !== false)
}
