import { Gauge, type Registry } from 'prom-client'
import { clockSkewMs } from '../base/clock.js'
import type { JobCounts, JobQueues, QueueName } from './job-queue.js'

export function registerQueueMetrics(registry: Registry, queues: JobQueues): void {
  const countGauge = (name: string, help: string, field: keyof JobCounts): Gauge<'queue'> =>
    new Gauge({
      name,
      help,
      labelNames: ['queue'],
      registers: [registry],
      async collect(): Promise<void> {
        const setCount = async (queue: QueueName): Promise<void> => {
          // A failure here must not fail the scrape: the other metrics matter most while the store is away.
          const counts = await queues
            .get(queue)
            .counts()
            .catch(() => undefined)
          this.set({ queue }, counts?.[field] ?? NaN)
        }
        await Promise.all(queues.inUse.map(setCount))
      },
    })
  countGauge('iot_mcp_jobs_pending', 'Jobs that wait in each queue, on all replicas together', 'waiting')
  countGauge('iot_mcp_jobs_overdue', 'Waiting jobs whose time has come', 'overdue')

  new Gauge({
    name: 'iot_mcp_clock_skew_seconds',
    help: "How far this replica's clock is ahead of Redis's, or 0 while they are within a second",
    registers: [registry],
    collect(): void {
      this.set(clockSkewMs() / 1000)
    },
  })
}
