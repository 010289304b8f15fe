import { Type } from '@sinclair/typebox'
import { page } from '../../home/answers/paging.js'
import { defineTool } from '../define.js'
import { PageOf, Paging } from '../schemas/paging.js'
import { ActivityRow, activityRow } from '../schemas/activity.js'

export const getActivity = defineTool({
  name: 'get_activity',
  title: 'See what was done',
  description: 'What assistants and schedules did in the last 30 days, newest first. Not what was done by hand.',
  effect: 'read',
  input: Type.Object(Paging),
  output: PageOf('activity', ActivityRow),
  async run(paging, { home }) {
    const [{ entries }, offset] = await Promise.all([home.readActivity(), home.offsetMinutes('recent')])
    return page(
      'activity',
      entries.map((entry) => activityRow(entry, offset)),
      paging,
      { defaultLimit: 30 },
    )
  },
})
