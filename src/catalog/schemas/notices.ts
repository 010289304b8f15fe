import { Type, type Static, type TObject } from '@sinclair/typebox'
import { isoAt, type Zone } from '../../base/home-time.js'
import { pageOfRows, type Paging } from '../../home/answers/paging.js'
import type { NoticeForAssistant } from '../../notices/for-assistants.js'

/** Without a `limit`, notices take only a small part of an answer. */
const PAGE_SIZE = { defaultLimit: 10, tokens: 900 }

const NoticeRow = Type.Object({
  at: Type.String(),
  text: Type.String(),
  delivery: Type.String({ description: 'sent (a push service took it), queued, no_phone, failed or expired' }),
  schedule: Type.Optional(Type.String()),
})

export const NoticeFields = {
  noticeCount: Type.Optional(Type.Integer({ description: 'How many there are. Give limit to page through them' })),
  notices: Type.Optional(Type.Array(NoticeRow, { description: 'What the user was told, newest first' })),
}

/** With a `limit`, notices are paged as the activity is. Without one, the first page has the newest few. */
export function noticeFields(
  all: NoticeForAssistant[],
  paging: Paging,
  zone: Zone,
): Static<TObject<typeof NoticeFields>> {
  if (all.length === 0 || (paging.limit === undefined && paging.offset)) return {}
  const rowOf = ({ at, text, delivery, schedule }: NoticeForAssistant): Static<typeof NoticeRow> => ({
    at: isoAt(at, zone),
    text,
    delivery,
    schedule,
  })
  const { total, notices } = pageOfRows('notices', all, rowOf, paging, PAGE_SIZE)
  return { noticeCount: total, notices }
}
