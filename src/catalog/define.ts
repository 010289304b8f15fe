import type { Static, TObject } from '@sinclair/typebox'
import type { BaseLogger } from 'pino'
import type { Caller } from '../base/caller.js'
import type { GatewayError } from '../base/errors.js'
import type { CallerHistory } from '../history/query/answer.js'
import type { CallerNotices } from '../notices/caller-notices.js'
import type { ScheduleService } from '../schedules/service.js'
import type { Stop } from '../store/store.js'
import type { ToolHome } from './tool-home.js'

type Awaitable<Value> = Value | Promise<Value>

export type LogLevel = 'debug' | 'info' | 'notice' | 'warning' | 'error' | 'critical' | 'alert' | 'emergency'

export type ResourceContent = { mimeType?: string; _meta?: Record<string, unknown> } & (
  { text: string } | { blob: string }
)

export type ContentBlock =
  | { type: 'text'; text: string }
  | { type: 'image' | 'audio'; data: string; mimeType: string }
  | { type: 'resource'; resource: ResourceContent & { uri: string } }
  | { type: 'resource_link'; uri: string; name: string; mimeType?: string }

/** What a handler is given besides its arguments. */
export interface Context {
  caller: Caller
  /** The caller's own home. This is the only way in which a handler can reach the cloud. */
  home: ToolHome
  /** The caller's own schedules. */
  schedules: ScheduleService
  /** The caller's own notices. */
  notices: CallerNotices
  /** What the caller's devices reported, for the homes whose history is on. */
  history: CallerHistory
  /** The gateway's public URL, without a trailing slash. */
  baseUrl: string
  /** Aborts when the client cancels or the call runs out of time. For a read, also when the client goes away. */
  signal: AbortSignal
  /** The request's headers in lower case, without its credentials. Empty on transports that have none. */
  headers: Readonly<Record<string, string | string[] | undefined>>
  /** The server's log, bound to this request. */
  logger: Pick<BaseLogger, 'trace' | 'debug' | 'info' | 'warn' | 'error'>
  /** Reports the call's progress to the client, if the client asked for that. */
  progress: (done: number, total?: number, message?: string) => void
  /** Sends the client a log message, if it wants that level. */
  log: (level: LogLevel, data: unknown) => void
}

/** One use of a catalog item, as hooks see it. */
export interface Call {
  item: Item
  /** The normalised and validated arguments. An error mapper sees none if their validation failed. */
  args: Record<string, unknown>
  context: Context
  /** When the call started, as a value of `performance.now()`. */
  startedAt: number
  /** Aborts `context.signal`. */
  abort: (reason: Error) => void
}

/** Refuses a call by throwing. */
export type Guard = (call: Call) => Awaitable<void>
/** Wraps a handler. `next` runs the rest of the chain. */
export type Interceptor = (call: Call, next: () => Promise<unknown>) => Promise<unknown>
/** Turns an error into one that a client may see, or returns undefined to leave it. The next mapper gets the result. */
export type ErrorMapper = (error: unknown, call: Call) => GatewayError | undefined

export interface Hooks {
  guards?: Guard[]
  interceptors?: Interceptor[]
  errorMappers?: ErrorMapper[]
}

export interface Deprecation {
  since: string
  removeIn?: string
  replacedBy?: string
}

interface Described extends Hooks {
  name: string
  title: string
  description: string
  version?: string
  deprecated?: Deprecation
  /** The item can be called, but is left out of listings. */
  unlisted?: boolean
  /** Milliseconds after which a call is given up. The default allows for two slow cloud calls and a confirmation. */
  timeoutMs?: number
  /** Passed on as the listing's `_meta`. */
  meta?: Record<string, unknown>
}

/** Suggests values for one argument, from what the user has typed so far. */
export type Completer = (typed: string, context: Context) => Awaitable<string[]>

export interface ToolDefinition<Input extends TObject, Output extends TObject | undefined> extends Described {
  /** `write` and `destructive` need the right to write. Clients ask the user before a `destructive` call. */
  effect: 'read' | 'write' | 'destructive'
  /** The write cancels or replaces a record, so the tool is listed with `destructiveHint`. */
  overwrites?: boolean
  /** The write switches devices. The tool is listed with `destructiveHint` if the operator sets `CONFIRM_COMMANDS`. */
  switchesDevices?: boolean
  input: Input
  /** Without it, `run` returns content blocks. */
  output?: Output
  /** Other names for arguments, such as `{ deviceId: 'uuid' }`. */
  aliases?: Record<string, string>
  /**
   * Optional numbers that are never 0, although their minimum allows it. A 0 shows that the model filled in unused
   * arguments.
   */
  neverZero?: string[]
  /**
   * Arguments for which an empty text is a real value. For all other arguments, an empty text means that none was
   * given.
   */
  clearable?: string[]
  run(args: Static<Input>, context: Context): Awaitable<Output extends TObject ? Static<Output> : ContentBlock[]>
}

export interface ResourceEntry {
  uri: string
  name: string
  title?: string
}

export interface ResourceDefinition extends Described {
  /** A URI, or an RFC 6570 template whose variables become the handler's arguments. */
  uri: string
  mimeType: string
  read(args: Record<string, string>, context: Context): Awaitable<ResourceContent>
  /** For a URI template: lists the caller's own resources, which `resources/list` returns in pages. */
  list?(context: Context): Awaitable<ResourceEntry[]>
  complete?: Record<string, Completer>
  /**
   * Allows subscriptions. It throws if the caller may not see the resource, and otherwise calls `changed` at each
   * change.
   */
  watch?(args: Record<string, string>, context: Context, changed: () => void): Awaitable<Stop>
}

export interface PromptMessage {
  role: 'user' | 'assistant'
  content: ContentBlock
}

export interface PromptDefinition<Input extends TObject> extends Described {
  input: Input
  complete?: Record<string, Completer>
  run(args: Static<Input>, context: Context): Awaitable<PromptMessage[]>
}

export type Tool = ToolDefinition<TObject, TObject | undefined> & { kind: 'tool' }
export type Resource = ResourceDefinition & { kind: 'resource' }
export type Prompt = PromptDefinition<TObject> & { kind: 'prompt' }
export type Item = Tool | Resource | Prompt

export function defineTool<Input extends TObject, Output extends TObject | undefined = undefined>(
  definition: ToolDefinition<Input, Output>,
): Tool {
  return { ...definition, kind: 'tool' }
}

export function defineResource(definition: ResourceDefinition): Resource {
  return { ...definition, kind: 'resource' }
}

export function definePrompt<Input extends TObject>(definition: PromptDefinition<Input>): Prompt {
  return { ...definition, kind: 'prompt' }
}
