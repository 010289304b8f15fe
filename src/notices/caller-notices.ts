import type { Caller } from '../base/caller.js'
import { ownerOf } from '../home/owner.js'
import { noticesForAssistant, type IsHidden, type NoticeForAssistant } from './for-assistants.js'
import type { Notices } from './notices.js'
import { noPhoneNote } from './wording.js'

/** What a tool may know of its caller's notices. It can reach no other user's, and can send none. */
export class CallerNotices {
  readonly #notices: Notices
  readonly #caller: Caller

  constructor(notices: Notices, caller: Caller) {
    this.#notices = notices
    this.#caller = caller
  }

  /** The newest first. With `uuids`, only those that are about one of these devices. */
  async list(isHidden: IsHidden, { since = 0, uuids }: NoticeFilter = {}): Promise<NoticeForAssistant[]> {
    const notices = noticesForAssistant(await this.#notices.list(ownerOf(this.#caller)), isHidden)
    return notices.filter((notice) => notice.at >= since && (!uuids || notice.uuids.some((id) => uuids.includes(id))))
  }

  /** For the answer that saves a routine with a `notify` step. Gives nothing if a phone is signed up. */
  async noPhoneNote(): Promise<string | undefined> {
    return (await this.#notices.hasPhone(ownerOf(this.#caller))) ? undefined : noPhoneNote(this.#notices.pageUrl)
  }
}

export interface NoticeFilter {
  since?: number
  uuids?: string[]
}
