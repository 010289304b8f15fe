import { randomBytes, timingSafeEqual } from 'node:crypto'
import { projectFields } from '../oauth/connections.js'
import { SealedRecords, type Storage } from '../store/sealed-records.js'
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

/** Who is signed in to the account page. A browser holds only a random id, so signing out ends it everywhere. */
export class AccountSessions {
  readonly #records: SealedRecords<Stored>

  constructor(
    private readonly storage: Storage,
    private readonly projects: Projects,
  ) {
    this.#records = new SealedRecords(storage, 'oauth:account-session')
  }

  /** Gives a new id: one that the browser had before may be known to somebody else. */
  async open({ project, ...user }: Householder): Promise<string> {
    const browserId = newBrowserId()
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

  /** Every form carries this. Another site can make a browser post, but cannot read it. */
  formToken(browserId: string): string {
    return this.storage.keyring.digest('account-form', browserId)
  }

  isFormToken(browserId: string, given: string): boolean {
    const [expected, actual] = [Buffer.from(this.formToken(browserId)), Buffer.from(given)]
    return expected.length === actual.length && timingSafeEqual(expected, actual)
  }
}
