import type { Owner } from '../../home/owner.js'
import { NoticeLog } from '../../notices/notice-log.js'
import { Recipients } from '../../notices/recipients.js'
import { noticeInWords } from '../../notices/wording.js'
import type { Storage } from '../../store/sealed-records.js'

const LATEST_NOTICES = 10

type Items = Promise<{ data: object; line: string }[]>

const iso = (time: number): string => new Date(time).toISOString().replace(/\.\d+/, '')

/** Lists the user's phones. It shows only the host of each push address, which names the push service. */
export async function listPhones(storage: Storage, owner: Owner): Items {
  const { phones = [] } = (await new Recipients(storage).read(owner)) ?? {}
  return phones.map(({ id, label, language, endpoint, addedAt }) => {
    const data = { id, label, language, pushService: new URL(endpoint).host, addedAt: iso(addedAt) }
    return { data, line: `${id}: ${label ?? 'Unknown kind'}, through ${data.pushService}; since ${data.addedAt}` }
  })
}

export async function listSwitchedOff(storage: Storage, owner: Owner): Items {
  const { switchedOff = [] } = (await new Recipients(storage).read(owner)) ?? {}
  return switchedOff.map((topic) => ({ data: { topic }, line: topic }))
}

export async function listNotices(storage: Storage, owner: Owner): Items {
  const notices = await new NoticeLog(storage).read(await new Recipients(storage).read(owner))
  return notices.slice(0, LATEST_NOTICES).map((notice) => {
    const { title, lines } = noticeInWords(notice, 'en')
    const text = JSON.stringify(`${title}: ${lines.join('; ')}`)
    return { data: { ...notice, at: iso(notice.at) }, line: `${iso(notice.at)} ${text} (${notice.delivery})` }
  })
}
