import { Counter, Gauge, type Registry } from 'prom-client'

export class HistoryMetrics {
  readonly readings: Counter<'source' | 'outcome'>

  constructor(registry: Registry, countHomes: () => Promise<number>) {
    this.readings = new Counter({
      name: 'iot_mcp_history_readings_total',
      help: 'Readings of homes for their history, by who read the home and whether the reading was recorded',
      labelNames: ['source', 'outcome'],
      registers: [registry],
    })
    // The counter starts at 0, so that an alert sees the first failure as an increase.
    this.readings.inc({ source: 'own', outcome: 'failed' }, 0)

    new Gauge({
      name: 'iot_mcp_history_homes',
      help: 'Homes whose history is switched on, on all replicas together',
      registers: [registry],
      async collect(): Promise<void> {
        // A store that is down must not fail the whole scrape, because the other metrics are needed most then.
        this.set(await countHomes().catch(() => NaN))
      },
    })
  }
}
