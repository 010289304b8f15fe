import type { Redis, Result } from 'ioredis'
import { now } from '../base/clock.js'
import { Listeners } from './listeners.js'
import { storeUnavailable, type Counter, type KeyKind, type Stop, type Store } from './store.js'

declare module 'ioredis' {
  interface RedisCommander<Context> {
    countInWindow(key: string, windowMs: number, by: number): Result<[number, number], Context>
    compareAndSet(key: string, expected: string, value: string, ttlMs: number): Result<0 | 1, Context>
    addExpiringMember(index: string, member: string, now: number, ttlMs: number): Result<null, Context>
  }
}

const COUNT_IN_WINDOW = `
  local ttl = redis.call('PTTL', KEYS[1])
  if ttl > 0 then return { redis.call('INCRBY', KEYS[1], ARGV[2]), ttl } end
  if tonumber(ARGV[2]) > 0 then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[1]) end
  return { tonumber(ARGV[2]), tonumber(ARGV[1]) }`

/** Both values are passed with a leading `=`, so that an empty argument can mean "no such key". */
const COMPARE_AND_SET = `
  local stored = redis.call('GET', KEYS[1])
  if (stored and '=' .. stored or '') ~= ARGV[1] then return 0 end
  if ARGV[2] == '' then redis.call('DEL', KEYS[1])
  elseif ARGV[3] == '0' then redis.call('SET', KEYS[1], string.sub(ARGV[2], 2))
  else redis.call('SET', KEYS[1], string.sub(ARGV[2], 2), 'PX', ARGV[3]) end
  return 1`

const ADD_EXPIRING_MEMBER = `
  redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', ARGV[2])
  redis.call('ZADD', KEYS[1], ARGV[2] + ARGV[3], ARGV[1])
  if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[3]) then redis.call('PEXPIRE', KEYS[1], ARGV[3]) end`

const SCAN_BATCH = 1000

const milliseconds = (seconds: number): number => Math.max(1, Math.ceil(seconds * 1000))

function fail(cause: unknown): never {
  throw storeUnavailable(cause)
}

/**
 * Channel names include the database number. Redis shares channels between databases, and two gateways may use one
 * server.
 */
export const channelPrefix = (redis: Redis): string => `gateway:${redis.options.db ?? 0}:`

interface Read {
  key: string
  resolve: (value: string | undefined) => void
  reject: (error: unknown) => void
}

/** The store on Redis, which all replicas share. */
export class RedisStore implements Store {
  readonly #listeners = new Listeners<string>()
  readonly #channelPrefix: string
  #reads: Read[] = []
  #isHeldBack = false

  constructor(
    private readonly redis: Redis,
    private readonly subscriber: Redis,
    private readonly stopFollowingClock: Stop,
  ) {
    this.#channelPrefix = channelPrefix(redis)
    redis.defineCommand('countInWindow', { numberOfKeys: 1, lua: COUNT_IN_WINDOW })
    redis.defineCommand('compareAndSet', { numberOfKeys: 1, lua: COMPARE_AND_SET })
    redis.defineCommand('addExpiringMember', { numberOfKeys: 1, lua: ADD_EXPIRING_MEMBER })
    subscriber.on('message', (channel, message) => this.#listeners.emit(channel, message))
    subscriber.on('ready', () => {
      const channels = this.#listeners.topics
      if (channels.length > 0) subscriber.subscribe(...channels).catch(() => subscriber.disconnect(true))
    })
  }

  get(key: string): Promise<string | undefined> {
    this.#holdBack()
    return new Promise((resolve, reject) => this.#reads.push({ key, resolve, reject }))
  }

  async set(key: string, value: string, ttl?: number): Promise<void> {
    await this.#set(key, value, ttl)
  }

  create(key: string, value: string, ttl?: number): Promise<boolean> {
    return this.#set(key, value, ttl, 'NX')
  }

  replace(key: string, value: string, ttl?: number): Promise<boolean> {
    return this.#set(key, value, ttl, 'XX')
  }

  compareAndSet(key: string, expected: string | undefined, value: string | undefined, ttl?: number): Promise<boolean> {
    this.#sendReads()
    const marked = (text: string | undefined): string => (text === undefined ? '' : `=${text}`)
    const ttlMs = ttl === undefined ? 0 : milliseconds(ttl)
    return this.#batch.compareAndSet(key, marked(expected), marked(value), ttlMs).then(Boolean, fail)
  }

  async delete(...keys: string[]): Promise<void> {
    this.#sendReads()
    if (keys.length > 0) await this.#batch.del(keys).catch(fail)
  }

  increment(key: string, windowMs: number, by = 1): Promise<Counter> {
    return this.#batch.countInWindow(key, windowMs, by).then(([count, ttlMs]) => ({ count, ttlMs }), fail)
  }

  async addMember(index: string, member: string, ttl: number): Promise<void> {
    await this.#batch.addExpiringMember(index, member, now(), milliseconds(ttl)).catch(fail)
  }

  async removeMember(index: string, member: string): Promise<void> {
    await this.#batch.zrem(index, member).catch(fail)
  }

  members(index: string): Promise<string[]> {
    return this.#batch.zrangebyscore(index, `(${now()}`, '+inf').catch(fail)
  }

  publish(channel: string, message: string): Promise<number> {
    return this.#batch.publish(this.#channelPrefix + channel, message).catch(fail)
  }

  async subscribe(name: string, listener: (message: string) => void): Promise<Stop> {
    const channel = this.#channelPrefix + name
    const remove = this.#listeners.add(channel, listener)
    const stop = (): void => {
      remove()
      // Unsubscribing fails only if the connection is lost, and then the subscription has ended anyway.
      if (!this.#listeners.has(channel)) this.subscriber.unsubscribe(channel).catch(() => undefined)
    }
    await this.subscriber.subscribe(channel).catch((cause: unknown) => {
      remove()
      fail(cause)
    })
    return stop
  }

  async *scan(kind: KeyKind, prefix = ''): AsyncIterable<string[]> {
    const match = `${prefix.replace(/[\\*?[\]]/g, '\\$&')}*`
    const type = kind === 'values' ? 'string' : 'zset'
    try {
      yield* this.redis.scanStream({ match, type, count: SCAN_BATCH })
    } catch (cause) {
      fail(cause)
    }
  }

  async ping(): Promise<void> {
    // A Redis that is full or read-only still answers PING. So this also tries a write that changes nothing.
    await Promise.all([this.redis.set('never-set', '', 'XX'), this.subscriber.ping()]).catch(fail)
  }

  /** Disconnects without QUIT, which would wait forever for a dead server's answer. */
  async close(): Promise<void> {
    this.stopFollowingClock()
    this.redis.disconnect()
    this.subscriber.disconnect()
  }

  get #batch(): Redis {
    this.#holdBack()
    return this.redis
  }

  /**
   * Delays sending until this turn of the event loop ends, so that all commands of that turn share one round trip. The
   * auto-pipelining of ioredis does the same, but costs more CPU than the commands themselves.
   */
  #holdBack(): void {
    if (this.#isHeldBack) return
    const { stream } = this.redis
    this.#isHeldBack = true
    stream.cork()
    setImmediate(() => {
      this.#sendReads()
      this.#isHeldBack = false
      stream.uncork()
    })
  }

  /**
   * Sends the waiting reads as one MGET, which is much cheaper than one GET for each. A write calls this first, so that
   * the order of commands stays the same.
   */
  #sendReads(): void {
    const reads = this.#reads
    if (reads.length === 0) return
    this.#reads = []
    this.redis.mget(reads.map(({ key }) => key)).then(
      (values) => reads.forEach(({ resolve }, index) => resolve(values[index] ?? undefined)),
      (cause: unknown) => reads.forEach(({ reject }) => reject(storeUnavailable(cause))),
    )
  }

  async #set(key: string, value: string, ttl: number | undefined, ...condition: string[]): Promise<boolean> {
    this.#sendReads()
    const lifetime = ttl === undefined ? [] : ['PX', milliseconds(ttl)]
    return (await this.#batch.call('SET', key, value, ...lifetime, ...condition).catch(fail)) === 'OK'
  }
}
