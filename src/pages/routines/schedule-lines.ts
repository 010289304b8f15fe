import type { ScheduleRow } from '../../schedules/answers/schedule-row.js'

export interface ScheduleLines {
  id: string
  steps: { when: string; what: string; names: string }[]
}

export function scheduleLines(rows: ScheduleRow[]): ScheduleLines[] {
  return rows.map(({ id, name = '', says }) => ({ id, steps: [{ when: name, what: says, names: '' }] }))
}
