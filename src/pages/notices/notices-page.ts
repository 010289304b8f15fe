import type { Delivery, Notice, Topic } from '../../notices/notice.js'
import type { Phone } from '../../notices/phone.js'
import { noticeInWords, type WordedNotice } from '../../notices/wording.js'
import type { AccountFrame } from '../account-frame.js'
import type { Paged } from '../paging.js'
import { momentInWords, type Reader } from '../times-in-words.js'

const TONES: Record<Delivery, string> = {
  sent: 'good',
  queued: '',
  no_phone: '',
  failed: 'warning',
  expired: 'warning',
}

export interface NoticeRow extends WordedNotice {
  when: string
  delivery: Delivery
  tone: string
}

export interface NoticesPage extends AccountFrame {
  /** Without their endpoints and keys, which no page shows. */
  phones: Pick<Phone, 'id' | 'label' | 'addedAt'>[]
  /** The gateway's public VAPID key, which the browser needs in order to subscribe. */
  publicKey: string
  notices: Paged<NoticeRow>
  zone: string
  /** `was` is the checkbox's value when the page was drawn, so that saving changes only what the person changed. */
  topics: { name: Topic; isOn: boolean; was: string }[]
}

export function noticeRow(notice: Notice, reader: Reader): NoticeRow {
  const { at, delivery } = notice
  return { ...noticeInWords(notice, reader.language), when: momentInWords(at, reader), delivery, tone: TONES[delivery] }
}
