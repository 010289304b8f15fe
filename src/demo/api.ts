import type { IncomingMessage, ServerResponse } from 'node:http'
import { isRecord } from '../base/json.js'
import { demoProjects, type DemoProject } from './accounts.js'
import { breakAnswer, Faults } from './faults.js'
import { defaultQuirks, type Quirks } from './quirks.js'
import { Reads } from './reads.js'
import { failure, send, type Reply } from './replies.js'
import { append, type LoggedCommand, type LoggedRequest } from './request-log.js'
import { SignIns } from './sign-in.js'
import { CloudData } from './cloud-data.js'
import { Writes } from './writes.js'

export const BASE_PATH = '/api/v2.0'
const PREFIX = `${BASE_PATH}/iot-core`
const MAX_BODY_LENGTH = 1024 * 1024

const projectsByKey = new Map(Object.entries(demoProjects).map(([alias, { apiKey }]) => [apiKey, alias as DemoProject]))

export interface Timing {
  /** The delay before every answer. */
  latencyMs: number
  /** The delay between accepting a command and reporting the device's new state. */
  applyDelayMs: number
}

/** The simulator's HTTP handler. It logs each request, and then applies a fault to it or routes it. */
export class Api {
  readonly cloudData = new CloudData()
  readonly quirks: Quirks = { ...defaultQuirks }
  readonly faults = new Faults()
  readonly requests: LoggedRequest[] = []
  readonly commands: LoggedCommand[] = []
  readonly writes = new Writes(this.cloudData, this.quirks, () => this.timing.applyDelayMs)
  readonly #reads = new Reads(this.cloudData, this.quirks)
  readonly #signIns = new SignIns(this.cloudData, this.quirks)
  /** How many requests are delayed by latency or a fault, and still have a client that waits. */
  held = 0

  constructor(readonly timing: Timing) {}

  receive(request: IncomingMessage, response: ServerResponse): void {
    if (request.method === 'GET') return this.#handle(request, response)
    let text = ''
    request.setEncoding('utf8').on('data', (chunk: string) => {
      text += chunk
      if (text.length > MAX_BODY_LENGTH) request.destroy()
    })
    request.on('end', () => this.#handle(request, response, parseBody(text)))
  }

  #handle(
    { method = '', url = '', headers }: IncomingMessage,
    response: ServerResponse,
    body?: LoggedRequest['body'],
  ): void {
    const [pathname = '', query] = url.split('?')
    if (!pathname.startsWith(PREFIX)) return send(response, failure(404, `Cannot ${method} ${pathname}`, this.quirks))
    const request: LoggedRequest = {
      method,
      path: pathname.slice(PREFIX.length),
      project: projectsByKey.get(String(headers['x-header-apikey'])),
      body,
      requestId: headers['x-request-id']?.toString(),
      traceparent: headers.traceparent?.toString(),
    }
    this.#log(request)

    const fault = this.faults.take(request)
    const kind = fault?.kind ?? 'slow'
    const delayMs = this.timing.latencyMs + (fault?.kind === 'slow' ? (fault.delayMs ?? 1000) : 0)
    // The answer is built before the delay, as on a slow network. So a slow read returns old data, and a slow write
    // takes effect at once.
    const reply = kind === 'slow' || fault?.applied ? this.#route(request, query) : undefined
    const finish = (): void => (kind === 'slow' ? send(response, reply!) : breakAnswer(response, kind, fault!))
    if (!fault && delayMs === 0) return finish()
    this.held++
    const timer = setTimeout(finish, delayMs)
    response.once('close', () => {
      this.held--
      clearTimeout(timer)
    })
  }

  #log(request: LoggedRequest): void {
    const { path, body } = request
    append(this.requests, path.startsWith('/authen') ? { ...request, body: undefined } : request)
    if (path !== '/control/device' || !body) return
    const { uuid, label } = this.writes.deviceAddressedBy(body)?.record ?? {}
    append(this.commands, { uuid, label, elementIds: body.elementIds, command: body.command })
  }

  #route({ method, path, project, body = {} }: LoggedRequest, query?: string): Reply {
    if (!project) return failure(401, 'Unauthorized', this.quirks)
    const reply =
      method === 'GET'
        ? this.#reads.answer(project, path.slice(1).split('/'), query)
        : this.#change(method, path, project, body)
    return reply ?? failure(404, `Cannot ${method} ${PREFIX}${path}`, this.quirks)
  }

  #change(method: string, path: string, project: DemoProject, body: Record<string, unknown>): Reply | undefined {
    const [, route = path, userId = ''] = /^(\/(?:device|group))\/([^/]+)$/.exec(path) ?? []
    switch (`${method} ${route}`) {
      case 'POST /authen/login':
        return this.#signIns.login(project, body)
      case 'POST /authen/token/accesstoken':
        return this.#signIns.refresh(project, body)
      case 'POST /user/findUserId':
        return this.#reads.findUserId(project, body)
      case 'POST /control/device':
        return this.writes.control(project, body)
      case 'POST /smart/active':
        return this.writes.activateScene(project, body)
      case 'POST /group':
        return this.writes.createGroup(project, userId, body)
      case 'PATCH /device':
        return this.writes.updateDevice(project, body)
      case 'DELETE /device':
        return this.writes.deleteDevice(project, body)
    }
  }
}

function parseBody(text: string): Record<string, unknown> {
  try {
    const body: unknown = JSON.parse(text)
    return isRecord(body) ? body : {}
  } catch {
    return {}
  }
}
