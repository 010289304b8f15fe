import { Redis } from 'ioredis'
import { forgetSharedClock } from '../../src/base/clock.js'

/** Moves this process's clock, and Redis's clock as this process sees it, until the test ends. The clock keeps ticking. */
export function controlClock(t) {
  const systemNow = Date.now
  const redisTime = Redis.prototype.time
  let ahead = 0
  function advance(milliseconds: number) {
    ahead += milliseconds
    forgetSharedClock()
  }
  Date.now = () => systemNow() + ahead
  Redis.prototype.time = async () => [Math.floor(Date.now() / 1000), (Date.now() % 1000) * 1000]
  t.teardown(() => {
    Date.now = systemNow
    Redis.prototype.time = redisTime
    forgetSharedClock()
  })
  return { advance, set: (time: number) => advance(time - Date.now()) }
}
