import { Counter, type Registry } from 'prom-client'

export class NoticeMetrics {
  readonly notices: Counter<'kind' | 'outcome'>
  readonly pushes: Counter<'outcome'>

  constructor(registry: Registry) {
    const registers = [registry]
    this.notices = new Counter({
      name: 'iot_mcp_notices_total',
      help: 'Notices, by their kind and by whether they were queued for a phone',
      labelNames: ['kind', 'outcome'],
      registers,
    })
    this.pushes = new Counter({
      name: 'iot_mcp_pushes_total',
      help: 'Tries to hand a notice to a push service, by outcome',
      labelNames: ['outcome'],
      registers,
    })
    // These counters start at 0, so that an alert sees the first failure as an increase.
    for (const outcome of ['refused', 'expired']) this.pushes.inc({ outcome }, 0)
  }
}
