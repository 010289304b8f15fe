import type { Redis } from 'ioredis'
import type { BaseLogger } from 'pino'
import { clockSkewMs, followSharedClock, forgetSharedClock } from '../base/clock.js'
import type { Stop } from './store.js'

const READ_INTERVAL_MS = 1000

/** Keeps `now()` at Redis's time, and logs when the system clock starts or stops being wrong. */
export async function followRedisClock(redis: Redis, log: Pick<BaseLogger, 'info' | 'error'>): Promise<Stop> {
  let wasOff = false

  async function readClock(): Promise<void> {
    // While Redis is down, the last reading stays in use.
    await followSharedClock(() => redisTime(redis)).catch(() => undefined)
    const warning = clockWarning()
    if (warning && !wasOff) log.error(warning)
    if (!warning && wasOff) log.info("This machine's clock agrees with Redis's again.")
    wasOff = warning !== undefined
  }

  await readClock()
  const timer = setInterval(() => void readClock(), READ_INTERVAL_MS).unref()
  return () => {
    clearInterval(timer)
    forgetSharedClock()
  }
}

export function clockWarning(): string | undefined {
  const skewMs = clockSkewMs()
  if (skewMs === 0) return undefined
  return (
    `This machine's clock is ${Math.round(Math.abs(skewMs) / 1000)} s ${skewMs > 0 ? 'ahead of' : 'behind'} Redis's. ` +
    "Schedules go by Redis's time, and this replica runs only the jobs that no other replica takes. " +
    'Set both clocks by NTP.'
  )
}

async function redisTime(redis: Redis): Promise<number> {
  const [seconds, microseconds] = await redis.time()
  return Number(seconds) * 1000 + Number(microseconds) / 1000
}
