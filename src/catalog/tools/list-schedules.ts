import { Type, type Static } from '@sinclair/typebox'
import { now } from '../../base/clock.js'
import { isoAt, offsetAt } from '../../base/home-time.js'
import { reasonInWords } from '../../home/activity/reasons.js'
import { countThatFit } from '../../home/answers/paging.js'
import { CloudError } from '../../rogo/cloud-error.js'
import { defineTool } from '../define.js'
import { obstacleTo } from '../hooks/access.js'
import { Choice } from '../schemas/arguments.js'
import { Note } from '../schemas/records.js'
import { ActivityRow, activityRow } from '../schemas/activity.js'
import { PastRun, SavedRoutine } from '../schemas/routine.js'
import { Now, ScheduleId, ScheduleRow } from '../schemas/time.js'
import { cancelSchedule } from './cancel-schedule.js'

const LAST_RUNS = 10
const [PENDING_TOKENS, APP_TOKENS] = [8000, 2000]

const AppAutomation = Type.Object({
  name: Type.String(),
  kind: Choice(['schedule', 'automation']),
  when: Type.String(),
  does: Type.String(),
})

export const listSchedules = defineTool({
  name: 'list_schedules',
  title: 'List timers and schedules',
  description:
    "Pending timers, schedules and routines, how the last runs went, and the maker's app's own (read-only). With id, it gives one routine as save_routine takes it.",
  effect: 'read',
  input: Type.Partial(Type.Object({ id: ScheduleId, device: Type.String() })),
  output: Type.Object({
    now: Now,
    schedules: Type.Array(ScheduleRow, { description: 'The soonest first' }),
    routine: Type.Optional(SavedRoutine),
    runs: Type.Optional(Type.Array(PastRun, { description: "With id: the routine's last runs, the newest first" })),
    lastRuns: Type.Array(ActivityRow),
    fromApp: Type.Array(AppAutomation, { description: "Set up in the maker's app, and changed only there" }),
    viewOnly: Type.Optional(Type.Boolean({ description: 'This connection cannot cancel them' })),
    note: Note,
  }),
  async run(request, { caller, home, schedules }) {
    const { zone, source } = await home.clock('recent')
    const offset = offsetAt(now(), zone)
    const readFromApp = (): Promise<Static<typeof AppAutomation>[] | undefined> =>
      home.appAutomations(offset).catch((error: unknown) => {
        if (error instanceof CloudError) return undefined
        throw error
      })
    const [list, activity, appAutomations] = await Promise.all([
      schedules.list(request),
      home.readActivity({ device: request.device }),
      request.id === undefined ? readFromApp() : [],
    ])
    const shown = list.schedules.slice(0, countThatFit(list.schedules, PENDING_TOKENS))
    const fromApp = appAutomations?.slice(0, countThatFit(appAutomations, APP_TOKENS)) ?? []
    const notes = [
      list.note,
      shown.length < list.schedules.length &&
        `${list.schedules.length - shown.length} later schedules are not shown. Give device, or see the account page.`,
      appAutomations
        ? fromApp.length < appAutomations.length &&
          `The maker's app has ${appAutomations.length - fromApp.length} more.`
        : "Those of the maker's app could not be read.",
      request.device !== undefined && fromApp.length > 0 && 'fromApp is not filtered by device.',
      source === 'unknown' && "The home's time zone is not known, so times may be in UTC.",
    ]
    const isAsked = (id: string | undefined): boolean => request.id === undefined || id === shown[0]?.id
    return {
      now: source === 'unknown' ? undefined : isoAt(now(), zone),
      schedules: shown,
      routine: list.routine,
      runs: list.runs?.map(({ reason, ...run }) => ({ ...run, reason: reason && reasonInWords(reason) })),
      lastRuns: activity.entries
        .filter(({ by, routine }) => by === 'routine' && isAsked(routine?.id))
        .slice(0, LAST_RUNS)
        .map((entry) => activityRow(entry, zone)),
      fromApp,
      viewOnly: obstacleTo(cancelSchedule, caller) ? true : undefined,
      note: notes.filter(Boolean).join(' ') || undefined,
    }
  },
})
