import { Type } from '@sinclair/typebox'
import { isoAt } from '../../base/home-time.js'
import { countThatFit } from '../../home/answers/paging.js'
import { CloudError } from '../../rogo/cloud-error.js'
import { defineTool } from '../define.js'
import { obstacleTo } from '../hooks/access.js'
import { Choice } from '../schemas/arguments.js'
import { Note } from '../schemas/records.js'
import { ActivityRow, activityRow } from '../schemas/activity.js'
import { Now, ScheduleRow } from '../schemas/time.js'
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
  description: "Pending timers, schedules and triggers, how the last runs went, and the maker's app's own (read-only).",
  effect: 'read',
  input: Type.Object({}),
  output: Type.Object({
    now: Now,
    schedules: Type.Array(ScheduleRow, { description: 'The soonest first' }),
    lastRuns: Type.Array(ActivityRow),
    fromApp: Type.Array(AppAutomation, { description: "Set up in the maker's app, and changed only there" }),
    viewOnly: Type.Optional(Type.Boolean({ description: 'This connection cannot cancel them' })),
    note: Note,
  }),
  async run(_, { caller, home, schedules }) {
    const offset = await home.offsetMinutes('recent')
    const [pending, activity, appAutomations] = await Promise.all([
      schedules.pending(),
      home.readActivity(),
      home.appAutomations(offset ?? 0).catch((error: unknown) => {
        if (error instanceof CloudError) return undefined
        throw error
      }),
    ])
    const shown = pending.slice(0, countThatFit(pending, PENDING_TOKENS))
    const fromApp = appAutomations?.slice(0, countThatFit(appAutomations, APP_TOKENS)) ?? []
    const notes = [
      shown.length < pending.length &&
        `${pending.length - shown.length} later schedules are not shown. The account page has them all.`,
      appAutomations
        ? fromApp.length < appAutomations.length &&
          `The maker's app has ${appAutomations.length - fromApp.length} more.`
        : "Those of the maker's app could not be read.",
      offset === undefined && "The home's time zone is not known, so times may be in UTC.",
    ]
    return {
      now: offset === undefined ? undefined : isoAt(Date.now(), offset),
      schedules: shown,
      lastRuns: activity.entries
        .filter(({ by }) => by === 'routine')
        .slice(0, LAST_RUNS)
        .map((entry) => activityRow(entry, offset)),
      fromApp,
      viewOnly: obstacleTo(cancelSchedule, caller) ? true : undefined,
      note: notes.filter(Boolean).join(' ') || undefined,
    }
  },
})
