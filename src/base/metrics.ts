import { Counter, Gauge, Histogram, Registry } from 'prom-client'
import { lostLogLines } from './log-output.js'

const SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30]

/** The gateway's Prometheus metrics. No label takes its value from a request, so the number of series is limited. */
export class Metrics {
  readonly registry = new Registry()

  readonly calls = new Histogram({
    name: 'iot_mcp_call_seconds',
    help: 'Calls of tools, resources and prompts, and how long they took',
    labelNames: ['name', 'outcome'],
    buckets: SECONDS,
    registers: [this.registry],
  })

  readonly cloudRequests = new Histogram({
    name: 'iot_mcp_cloud_request_seconds',
    help: 'Requests to the Rogo cloud, and how long they took',
    labelNames: ['operation', 'outcome'],
    buckets: SECONDS,
    registers: [this.registry],
  })

  readonly confirmations = new Counter({
    name: 'iot_mcp_control_results_total',
    help: 'Targets of control commands, by what came of them',
    labelNames: ['status'],
    registers: [this.registry],
  })

  readonly logins = new Counter({
    name: 'iot_mcp_logins_total',
    help: 'Password checks, by outcome',
    labelNames: ['outcome'],
    registers: [this.registry],
  })

  readonly lostLogLines = new Counter({
    name: 'iot_mcp_log_lines_lost_total',
    help: 'Log lines that standard output did not take',
    registers: [this.registry],
    collect() {
      this.reset()
      this.inc(lostLogLines())
    },
  })

  readonly openStreams = new Gauge({
    name: 'iot_mcp_open_streams',
    help: 'Streams that this replica holds open',
    registers: [this.registry],
  })
}
