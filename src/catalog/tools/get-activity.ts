import { Type } from '@sinclair/typebox'
import { isoAt } from '../../base/home-time.js'
import { pageOfRows } from '../../home/answers/paging.js'
import { parsePast } from '../../home/time/parse-past.js'
import { defineTool } from '../define.js'
import { NoticeFields, noticeFields } from '../schemas/notices.js'
import { PageOf, Paging } from '../schemas/paging.js'
import { ActivityRow, activityRow, droppedEntriesNote } from '../schemas/activity.js'

export const getActivity = defineTool({
  name: 'get_activity',
  title: 'See what was done',
  description:
    'What assistants and schedules did in the last 30 days, and notices sent, newest first. Not what was done by hand.',
  effect: 'read',
  input: Type.Object({
    device: Type.Optional(Type.String({ description: 'A device, kind (doors), room or scene' })),
    since: Type.Optional(Type.String({ description: 'yesterday, 7d, 06:00 or a date' })),
    ...Paging,
  }),
  output: Type.Object({
    ...PageOf('activity', ActivityRow).properties,
    ...NoticeFields,
    since: Type.Optional(Type.String()),
    note: Type.Optional(Type.String()),
  }),
  aliases: { name: 'device', uuid: 'device', deviceId: 'device', from: 'since' },
  async run({ device, since: sinceText, ...paging }, { home, notices }) {
    const { zone } = await home.clock('recent')
    const since = sinceText === undefined ? undefined : parsePast('since', sinceText, Date.now(), zone)
    const activity = await home.readActivity({ device, since })
    const { isHidden, uuids } = await home.forHistory.noticeFilter(device)
    return {
      ...pageOfRows('activity', activity.entries, (entry) => activityRow(entry, zone), paging, { defaultLimit: 30 }),
      ...noticeFields(await notices.list(isHidden, { since, uuids }), paging, zone),
      since: since === undefined ? undefined : isoAt(since, zone),
      note: droppedEntriesNote(activity, zone),
    }
  },
})
