import { randomBytes, timingSafeEqual } from 'node:crypto'
import { projectFields } from '../oauth/connection.js'
import { keyName, SealedRecords, type Storage } from '../store/sealed-records.js'
import type { Project } from '../base/project.js'
import type { Projects } from '../projects/projects.js'

export const SESSION_SECONDS = 15 * 60

export interface Householder {
  project: Project
  userId: string
  email: string
}

type Stored = Omit<Householder, 'project'> & ReturnType<typeof projectFields>

export function newBrowserId(): string {
  return randomBytes(32).toString('base64url')
}

/** Who is signed in to the account pages. A browser holds only a random id, so signing out works on every replica. */
export class AccountSessions {
  readonly #records: SealedRecords<Stored>

  constructor(
    private readonly storage: Storage,
    private readonly projects: Projects,
  ) {
    this.#records = new SealedRecords(storage, 'oauth:account-session')
  }

  /** Gives the browser a new id, because somebody else may know the one that it had before. */
  async open({ project, ...user }: Householder): Promise<string> {
    const browserId = newBrowserId()
    const index = this.#index(project.id, user.userId)
    await this.storage.store.addMember(index, this.#records.key(browserId), SESSION_SECONDS)
    await this.#records.set(browserId, { ...user, ...projectFields(project) }, SESSION_SECONDS)
    return browserId
  }

  async find(browserId: string): Promise<Householder | undefined> {
    const stored = await this.#records.get(browserId)
    const project = stored && this.projects.restore(stored.projectId, stored.apiKey)
    return project && { project, userId: stored.userId, email: stored.email }
  }

  close(browserId: string): Promise<void> {
    return this.#records.delete(browserId)
  }

  /** Signs the user out of every browser but this one. */
  async closeOthers({ project, userId }: Omit<Householder, 'email'>, browserId: string): Promise<void> {
    const { store } = this.storage
    const lists = await Promise.all(this.projects.idsOf(project).map((id) => store.members(this.#index(id, userId))))
    const others = lists.flat().filter((key) => key !== this.#records.key(browserId))
    if (others.length > 0) await store.delete(...others)
  }

  /**
   * Every form carries this token. Another site can make a browser post, but cannot read it. Its random end differs
   * each time a page is drawn, which tells a second tap from the same choice made again later.
   */
  formToken(browserId: string): string {
    return `${this.#proof(browserId)}.${randomBytes(6).toString('base64url')}`
  }

  isFormToken(browserId: string, token: string): boolean {
    const [expected, given] = [Buffer.from(this.#proof(browserId)), Buffer.from(token.split('.', 1)[0] ?? '')]
    return browserId !== '' && expected.length === given.length && timingSafeEqual(expected, given)
  }

  #proof(browserId: string): string {
    return this.storage.keyring.digest('account-form', browserId)
  }

  #index(projectId: string, userId: string): string {
    return keyName(this.storage, 'oauth:user-account-sessions', projectId, userId)
  }
}
