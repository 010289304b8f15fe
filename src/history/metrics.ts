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
    // An alert must see the first failure as a rise.
    this.readings.inc({ source: 'own', outcome: 'failed' }, 0)

    new Gauge({
      name: 'iot_mcp_history_homes',
      help: 'Homes whose history is switched on, on all replicas together',
      registers: [registry],
      async collect(): Promise<void> {
        // The other metrics matter most while the store is away.
        this.set(await countHomes().catch(() => NaN))
      },
    })
  }
}
