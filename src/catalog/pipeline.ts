import { Abort, type Signal } from '../base/abort.js'
import type { Caller } from '../base/caller.js'
import { GatewayError, asGatewayError } from '../base/errors.js'
import type { History } from '../history/history.js'
import type { Homes } from '../home/homes.js'
import { CallerNotices } from '../notices/caller-notices.js'
import type { Notices } from '../notices/notices.js'
import type { ScheduleEngine } from '../schedules/engine.js'
import type { Stop } from '../store/store.js'
import { noteIgnoredArguments } from './arguments/ignored.js'
import { checkLength } from './arguments/lengths.js'
import { checkArguments } from './arguments/validate.js'
import type { Catalog } from './catalog.js'
import type {
  Call,
  Context,
  Item,
  Prompt,
  PromptMessage,
  Resource,
  ResourceContent,
  ResourceEntry,
  Tool,
} from './define.js'
import { writes } from './hooks/access.js'
import { withCommands } from './tool-home.js'

/** What a transport knows about one request. */
export interface Invocation extends Partial<Pick<Context, 'headers' | 'progress' | 'log'>> {
  caller: Caller
  /** Aborts when the client cancels the call. */
  signal?: Signal
  /** Aborts when the client goes away. That stops a read, but a write is still sent in full. */
  departure?: Signal
  logger: Context['logger']
  requestId?: string
  traceparent?: string
}

const ignore = (): void => undefined

/**
 * Runs every call. It normalises and validates the arguments, and then runs the guards, the interceptors and the
 * handler.
 */
export class Pipeline {
  readonly #writes = new Set<Promise<unknown>>()

  constructor(
    private readonly catalog: Catalog,
    private readonly homes: Homes,
    private readonly schedules: ScheduleEngine,
    private readonly notices: Notices,
    private readonly history: History,
    private readonly baseUrl: string,
  ) {}

  /** Gives the structured result, or content blocks for a tool without an output schema. */
  callTool(tool: Tool, given: unknown, invocation: Invocation): Promise<unknown> {
    const call = this.#run(
      tool,
      invocation,
      () => checkArguments(tool, given),
      ({ args, context }) => tool.run(args, context),
    )
    if (!writes(tool)) return call.then((result) => noteIgnoredArguments(tool, given, result))
    this.#writes.add(call)
    return call.finally(() => this.#writes.delete(call))
  }

  /**
   * Waits for the running writes. A shutdown needs this for writes whose client has gone, since they have no open
   * socket.
   */
  async writesSettled(): Promise<void> {
    await Promise.allSettled(this.#writes)
  }

  getPrompt(prompt: Prompt, given: unknown, invocation: Invocation): Promise<PromptMessage[]> {
    return this.#run(
      prompt,
      invocation,
      () => checkArguments(prompt, given),
      ({ args, context }) => prompt.run(args, context),
    )
  }

  async readResource(uri: string, invocation: Invocation): Promise<ResourceContent & { uri: string }> {
    const { resource, args } = this.catalog.resolve(uri)
    const content = await this.#run(
      resource,
      invocation,
      () => args,
      ({ context }) => resource.read(args, context),
    )
    return { uri, mimeType: resource.mimeType, ...content }
  }

  listInstances(resource: Resource, invocation: Invocation): Promise<ResourceEntry[]> {
    return this.#run(
      resource,
      invocation,
      () => ({}),
      ({ context }) => resource.list?.(context) ?? [],
    )
  }

  async complete(item: Prompt | Resource, argument: string, typed: string, invocation: Invocation): Promise<string[]> {
    const completer = item.complete && Object.hasOwn(item.complete, argument) ? item.complete[argument] : undefined
    if (!completer) return []
    checkLength(argument, typed)
    return this.#run(
      item,
      invocation,
      () => ({ [argument]: typed }),
      ({ context }) => completer(typed, context),
    )
  }

  /**
   * Calls `changed` at each change of the resource, until it is stopped. It throws if the caller may not see the
   * resource.
   */
  async watchResource(uri: string, invocation: Invocation, changed: () => void): Promise<Stop> {
    const { resource, args } = this.catalog.resolve(uri)
    let started: Promise<Stop> | undefined
    const start = async ({ context }: Call): Promise<Stop> => {
      if (resource.watch) return resource.watch(args, context, changed)
      throw new GatewayError('invalid_arguments', `${resource.uri} cannot be subscribed to. Read it instead.`)
    }
    try {
      return await this.#run(
        resource,
        invocation,
        () => args,
        (call) => (started = start(call)),
      )
    } catch (error) {
      // A hook may have failed after the watch had started. Nobody else can stop that watch.
      started?.then((stop) => stop(), ignore)
      throw error
    }
  }

  async #run<Result>(
    item: Item,
    invocation: Invocation,
    check: () => Call['args'],
    handler: (call: Call) => Result | Promise<Result>,
  ): Promise<Result> {
    const abort = new Abort()
    const call = this.#begin(item, invocation, abort)
    const { guards, interceptors, errorMappers } = this.catalog.hooksFor(item)
    const cancel = (): void => call.abort(new GatewayError('cancelled', 'The client cancelled the call.'))
    const { signal } = invocation
    const departure = writes(item) ? undefined : invocation.departure
    if (signal?.aborted || departure?.aborted) cancel()
    signal?.addEventListener('abort', cancel)
    departure?.addEventListener('abort', cancel)
    try {
      call.args = check()
      for (const guard of guards) await guard(call)
      if (abort.aborted) throw abort.reason as Error
      const next = async (index: number): Promise<unknown> => {
        const interceptor = interceptors[index]
        return interceptor ? interceptor(call, () => next(index + 1)) : handler(call)
      }
      return (await next(0)) as Result
    } catch (thrown) {
      // If the call was aborted, report the abort, and not the error that it caused in the handler.
      let error = abort.aborted && !(thrown instanceof GatewayError) ? abort.reason : thrown
      for (const mapper of errorMappers) error = mapper(error, call) ?? error
      throw asGatewayError(error)
    } finally {
      signal?.removeEventListener('abort', cancel)
      departure?.removeEventListener('abort', cancel)
    }
  }

  #begin(item: Item, invocation: Invocation, abort: Abort): Call {
    const { caller, logger, requestId, traceparent, headers = {}, progress = ignore, log = ignore } = invocation
    const home = this.homes.of(caller, { signal: abort, departure: invocation.departure, requestId, traceparent })
    const schedules = this.schedules.of(caller, home)
    return {
      item,
      args: {},
      context: {
        caller,
        home: withCommands(home, schedules),
        schedules,
        notices: new CallerNotices(this.notices, caller),
        history: this.history.of(caller, home),
        baseUrl: this.baseUrl,
        headers,
        logger,
        progress,
        log,
        get signal() {
          return abort.native
        },
      },
      startedAt: performance.now(),
      abort: (reason) => abort.abort(reason),
    }
  }
}
