import type { FastifyBaseLogger } from 'fastify'
import { LRUCache } from 'lru-cache'
import pLimit, { type LimitFunction } from 'p-limit'
import type { Project } from '../base/project.js'
import type { RogoClient } from '../rogo/client.js'
import { CloudError } from '../rogo/cloud-error.js'
import type { ProjectCloud } from '../rogo/project-cloud.js'
import type { SignIn } from '../rogo/records.js'
import type { LoginThrottle } from './login-throttle.js'
import { networkOf } from './network.js'

/**
 * The throttle counts an attempt as failed while it is under way. So logins from one network take turns, or a burst of
 * good ones would be refused.
 */
const PARALLEL_LOGINS_PER_NETWORK = 5

export const refusalStatuses = {
  wrong_password: 401,
  disabled: 403,
  throttled: 429,
  key_rejected: 502,
  cloud_unreachable: 503,
} as const

export interface LoginRequest {
  project: Project
  email: string
  password: string
  address: string
}

export interface LoginRefusal {
  outcome: keyof typeof refusalStatuses
  /** Given with `throttled`. */
  retryAfterSeconds?: number
}

export type LoginResult = { outcome: 'ok'; session: SignIn } | LoginRefusal

export interface LoginDependencies {
  cloud: RogoClient
  throttle: LoginThrottle
  log: FastifyBaseLogger
  onOutcome(outcome: LoginResult['outcome']): void
}

/** Checks passwords for every login form. A password goes to the cloud, and is kept nowhere. */
export class Logins {
  readonly #queues = new LRUCache<string, LimitFunction>({ max: 1000 })

  constructor(private readonly dependencies: LoginDependencies) {}

  async attempt(request: LoginRequest): Promise<LoginResult> {
    const network = networkOf(request.address)
    const queue = this.#queues.get(network) ?? pLimit(PARALLEL_LOGINS_PER_NETWORK)
    this.#queues.set(network, queue)
    const result = await queue(() => this.#throttled({ ...request, email: request.email.trim() }, network))
    this.dependencies.onOutcome(result.outcome)
    this.dependencies.log.info(
      { project: request.project.id, address: request.address, outcome: result.outcome },
      'login',
    )
    return result
  }

  async #throttled(request: LoginRequest, network: string): Promise<LoginResult> {
    const { throttle } = this.dependencies
    const attempt = { projectId: request.project.id, email: request.email, network }
    const reservation = await throttle.reserve(attempt)
    if ('retryAfterSeconds' in reservation) return { outcome: 'throttled', ...reservation }

    const result = await this.#askCloud(request)
    const guessedKey = result.outcome === 'key_rejected' && !request.project.configured
    if (result.outcome === 'key_rejected' && !guessedKey)
      this.dependencies.log.error(
        { project: request.project.id },
        'the cloud rejects the key in IOT_API_KEY or PROJECTS_FILE',
      )
    if (result.outcome !== 'wrong_password' && !guessedKey) await throttle.release(reservation.counters)
    if (result.outcome === 'ok') await throttle.trustAddress(attempt, result.session.userId)
    return result
  }

  async #askCloud({ project, email, password }: LoginRequest): Promise<LoginResult> {
    const cloud = this.dependencies.cloud.project(project.apiKey)
    try {
      const session = await cloud.login(email, password)
      // The cloud refuses a wrong password and a wrong project key alike.
      if (!session) return { outcome: (await cloud.acceptsKey()) ? 'wrong_password' : 'key_rejected' }
      return (await isDisabled(cloud, session.userId)) ? { outcome: 'disabled' } : { outcome: 'ok', session }
    } catch (error) {
      if (!(error instanceof CloudError)) throw error
      this.dependencies.log.warn({ project: project.id, err: error }, 'the cloud failed a login')
      return { outcome: error.keyRejected ? 'key_rejected' : 'cloud_unreachable' }
    }
  }
}

export async function isDisabled(cloud: ProjectCloud, userId: string): Promise<boolean> {
  return (await cloud.user(userId))?.userMode === 1
}
