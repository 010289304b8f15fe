import type { FastifyInstance } from 'fastify'
import { GatewayError } from '../../src/base/errors.js'
import { isoDate } from '../../src/base/home-time.js'
import { DAY } from '../../src/base/time-words.js'
import type { Home } from '../../src/home/home.js'
import { connectionRows } from '../../src/pages/connection-rows.js'
import { reasonInWords } from '../../src/pages/routines/routine-cards.js'
import { namesInWords } from '../../src/pages/routines/routine-in-words.js'
import { pauseDaysOf } from '../../src/pages/routines/routines-page.js'
import { lastEndOf } from '../../src/pages/routines/timer-cards.js'
import { dateInWords } from '../../src/pages/routines/timetable-in-words.js'
import { texts } from '../../src/pages/texts/index.js'
import { CloudError } from '../../src/rogo/cloud-error.js'
import type { HouseholderSchedules } from '../../src/schedules/householder-service.js'
import type { Routine } from '../../src/schedules/model/routine.js'
import { isOrphaned, startsByItself } from '../../src/schedules/model/routine-queries.js'
import type { ScheduleRecord } from '../../src/schedules/model/schedule-record.js'
import { scheduleIn, type Schedule } from '../../src/schedules/model/schedule.js'
import { nextRunOf } from '../../src/schedules/routines/lifecycle.js'
import { audit, done, field, refused, warned } from './account-request.js'
import type { AccountRequest, FormAction, FormOutcome } from './account-request.js'

const WENT_WELL = ['confirmed', 'already', 'sent']

/** A form of the routines page, with the user's schedules as they are now. */
interface Form {
  visit: AccountRequest
  home: Home
  schedules: HouseholderSchedules
  record: ScheduleRecord
  /** The one that the field `schedule` names. */
  schedule?: Schedule
  text: (typeof texts)['en']['routines']['banners']
}

type Action = (form: Form) => Promise<FormOutcome>

/** The forms of the routines page, by their paths below `/account`. */
export function routineForms(fastify: FastifyInstance): Record<string, FormAction> {
  const withSchedules =
    (act: Action): FormAction =>
    async (visit) => {
      const { home } = fastify.homes.inPerson(visit.caller)
      const schedules = fastify.schedules.inPerson(visit.caller, home)
      const text = texts[visit.language].routines.banners
      const record = await schedules.record()
      const schedule = scheduleIn(record, field(visit.request.body, 'schedule'))
      try {
        return await act({ visit, home, schedules, record, schedule, text })
      } catch (error) {
        if (error instanceof GatewayError && error.code === 'not_found') return refused(404, text.notPending)
        if (error instanceof GatewayError && error.code === 'not_done') return refused(409, text.beingStarted)
        throw error
      }
    }
  const onRoutine = (act: (form: Form, routine: Routine) => Promise<FormOutcome>): FormAction =>
    withSchedules(async (form) => {
      const routine = form.schedule?.routine
      if (!routine) return refused(404, form.text.notPending)
      return isOrphaned(routine) ? refused(409, form.text.needsConnection) : act(form, routine)
    })
  return {
    '/cancel-schedule': withSchedules(cancel),
    '/routines/end': withSchedules(endNow),
    '/routines/pause': onRoutine((form, routine) => setPaused(form, routine, true)),
    '/routines/resume': onRoutine((form, routine) => setPaused(form, routine, false)),
    '/routines/skip': onRoutine((form, routine) => setSkipped(form, routine, true)),
    '/routines/unskip': onRoutine((form, routine) => setSkipped(form, routine, false)),
    '/routines/run': onRoutine(runNow),
    '/routines/pause-all': withSchedules(pauseAll),
    '/routines/resume-all': withSchedules(resumeAll),
    '/routines/hand-over': withSchedules((form) => handOver(fastify, form)),
  }
}

/** Whether the page showed another value than the present one. A form without the field takes what there is. */
function isOutdated({ visit }: Form, name: 'was_saved' | 'was_next' | 'was_end', present: number | undefined): boolean {
  const shown = field(visit.request.body, name)
  return shown !== '' && shown !== String(present)
}

/** Without `only`, it removes a routine and its running timers together. */
async function cancel(form: Form): Promise<FormOutcome> {
  const { visit, schedules, schedule, home, text } = form
  const asked = field(visit.request.body, 'only')
  if (asked !== '' && asked !== 'routine' && asked !== 'holds') return refused(400, text.outdated)
  const only = asked || undefined
  if (!schedule || (only === 'routine' && !schedule.routine)) return refused(404, text.notPending)
  const { id, routine, holds } = schedule
  if (only === 'holds' && holds.length === 0) return refused(404, text.timerIsOver)
  if (isOutdated(form, 'was_saved', routine?.savedAt) || isOutdated(form, 'was_end', lastEndOf(holds)))
    return refused(409, text.outdated)

  await schedules.cancel({ id, only })
  audit(visit, 'cancel_schedule', { id, only }, home.callResults)
  if (only === 'routine') {
    const isRunning = scheduleIn(await schedules.record(), id) !== undefined
    return done(isRunning ? text.deletedButRunning : text.deleted)
  }
  return holds.length > 0 ? warned(text.staysAsItIs) : done(text.cancelled)
}

async function endNow(form: Form): Promise<FormOutcome> {
  const { visit, schedules, schedule, text } = form
  if (!schedule?.holds.length) return refused(404, text.timerIsOver)
  if (isOutdated(form, 'was_end', lastEndOf(schedule.holds))) return refused(409, text.outdated)
  const isOver = await schedules.endNow(schedule.id)
  audit(visit, 'end_timer', { id: schedule.id })
  return isOver ? done(text.ended) : warned(text.ending)
}

async function setPaused(form: Form, { id, pause }: Routine, paused: boolean): Promise<FormOutcome> {
  if (paused !== (pause !== undefined)) await update(form, { id, paused })
  const whenPaused = form.schedule!.holds.length > 0 ? form.text.pausedButRunning : form.text.paused
  return { ...done(paused ? whenPaused : form.text.resumed), safeToRepeat: true }
}

async function setSkipped(form: Form, routine: Routine, skipNext: boolean): Promise<FormOutcome> {
  const { record, text } = form
  if (skipNext && (!startsByItself(routine) || isOutdated(form, 'was_next', nextRunOf(record, routine)?.start.at)))
    return refused(409, text.outdated)
  if (skipNext !== Boolean(routine.skipNext)) await update(form, { id: routine.id, skipNext })
  return { ...done(skipNext ? text.skipped : text.unskipped), safeToRepeat: true }
}

async function update(
  { visit, schedules, home }: Form,
  change: { id: string; paused?: boolean; skipNext?: boolean },
): Promise<void> {
  await schedules.update(change)
  audit(visit, 'update_schedule', change, home.callResults)
}

async function runNow(form: Form, { id, savedAt, lastRuns }: Routine): Promise<FormOutcome> {
  const { visit, schedules, home, text } = form
  if (isOutdated(form, 'was_saved', savedAt)) return refused(409, text.outdated)
  try {
    const { results, skipped = [], schedule } = await schedules.runNow(id)
    audit(visit, 'run_routine', { id }, home.callResults)
    const behind = [...results.filter(({ status }) => !WENT_WELL.includes(status)), ...skipped].map(({ name }) => name)
    if (behind.length > 0) return warned(text.ranInPart(namesInWords(behind, visit.language)))
    const [run] = scheduleIn(await schedules.record(), id)?.routine?.lastRuns ?? []
    const isInDoubt = run && run.id !== lastRuns[0]?.id && run.outcome !== 'ok'
    return isInDoubt ? warned(text.ranInDoubt) : done(schedule ? text.started : text.ran)
  } catch (error) {
    if (error instanceof CloudError) return refused(502, text.cloudIsAway)
    if (!(error instanceof GatewayError) || error.code === 'store_unavailable') throw error
    const [run] = scheduleIn(await schedules.record(), id)?.routine?.lastRuns ?? []
    const reason = run?.id === lastRuns[0]?.id ? undefined : reasonInWords(run?.reason, visit.language)
    return refused(409, `${text.didNotRun} ${reason ?? text.seeActivity}`)
  }
}

async function pauseAll({ visit, schedules, record, text }: Form): Promise<FormOutcome> {
  const days = pauseDaysOf(record.routines)
  if (!days) return refused(404, text.nothingToPause)
  const until = field(visit.request.body, 'until')
  const date = Date.parse(`${until}T00:00Z`) / DAY
  const isDate = Number.isInteger(date) && isoDate(date) === until
  if (!isDate || until < days.min || until > days.max) return refused(400, text.chooseADay, visit)
  const count = await schedules.pauseAll(date)
  audit(visit, 'update_schedule', { all: true, pauseUntil: until })
  return { ...done(text.pausedAll(count, dateInWords(date, visit.language))), safeToRepeat: true }
}

async function resumeAll({ visit, schedules, record, text }: Form): Promise<FormOutcome> {
  const shown = field(visit.request.body, 'schedules').split(',')
  const ids = record.routines.filter((one) => shown.includes(one.id) && !isOrphaned(one)).map(({ id }) => id)
  if (ids.length === 0) return refused(409, text.outdated)
  await schedules.resumeAll(ids)
  audit(visit, 'update_schedule', { ids, paused: false })
  return { ...done(text.resumed), safeToRepeat: true }
}

async function handOver(fastify: FastifyInstance, { visit, schedules, schedule, text }: Form): Promise<FormOutcome> {
  if (!schedule?.routine) return refused(404, text.notPending)
  if (!isOrphaned(schedule.routine)) return refused(409, text.outdated)
  const own = await connectionRows(fastify, visit.caller)
  const heir = own.find(({ id, level }) => id === field(visit.request.body, 'connection') && level !== 'view')
  const connection = heir && (await fastify.connections.find(heir.id))
  if (!connection) return refused(404, text.noSuchHeir)
  const { id: connectionId, clientId, clientName } = connection
  await schedules.handOver(schedule.id, { connectionId, clientId, clientName })
  audit(visit, 'hand_over_routine', { id: schedule.id, connection: connectionId })
  return done(text.handedOver(clientName ?? texts[visit.language].account.unnamed))
}
