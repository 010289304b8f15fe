import { Counter, Gauge, Histogram, type Registry } from 'prom-client'
import type { JobCounts, JobQueue } from '../queue/job-queue.js'

export class ScheduleMetrics {
  readonly runs: Counter<'step' | 'outcome'>
  readonly lateness: Histogram<'step'>

  constructor(registry: Registry, queue: Pick<JobQueue, 'counts'>) {
    const registers = [registry]
    this.runs = new Counter({
      name: 'iot_mcp_schedule_runs_total',
      help: 'Steps of schedules (start) and tries of their ends (end), by outcome',
      labelNames: ['step', 'outcome'],
      registers,
    })
    this.lateness = new Histogram({
      name: 'iot_mcp_schedule_lateness_seconds',
      help: 'How long after its time a start or an end was ready to send',
      labelNames: ['step'],
      buckets: [0.25, 1, 5, 30, 60, 300],
      registers,
    })
    // These counters start at 0, so that an alert sees the first miss as a rise.
    for (const [step, outcome] of [
      ['start', 'missed'],
      ['start', 'failed'],
      ['end', 'retrying'],
      ['end', 'abandoned'],
    ])
      this.runs.inc({ step, outcome }, 0)

    const gauge = (name: string, help: string, field: keyof JobCounts): Gauge =>
      new Gauge({
        name,
        help,
        registers,
        async collect(): Promise<void> {
          // A store that is down must not fail the other metrics, which matter most then.
          this.set(
            await queue.counts().then(
              (counts) => counts[field],
              () => NaN,
            ),
          )
        },
      })
    gauge('iot_mcp_schedule_jobs_pending', 'Jobs of schedules that wait, on all replicas together', 'waiting')
    gauge('iot_mcp_schedule_jobs_overdue', 'Those of them whose time has come', 'overdue')
  }
}
