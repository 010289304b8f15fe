import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { promisify } from 'node:util'
import t from 'tap'
import { packagePath } from '../../src/base/package.js'
import { startGateway } from '../support/gateway.js'
import { freePort } from '../support/ports.js'
import { findProgram, needs } from '../support/prerequisites.js'
import { COMMAND } from '../support/process.js'
import { needsRedis, startRedis } from '../support/redis.js'

const programs = ['bash', 'curl', 'jq'].map((name) => needs(name, findProgram(name)))
const quoted = (words) => words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ')

t.test(
  'the examples of docs/transports.md print what it says',
  Object.assign({}, needsRedis, ...programs),
  async (t) => {
    const redis = await startRedis(t)
    const env = { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}`, REDIS_TRANSPORT_URL: redis.url }
    const gateway = await startGateway(t, { demo: true, env })
    const ports = { 3001: gateway.env.PORT, 50051: env.GRPC_PORT, 6379: redis.port }
    const page = readFileSync(packagePath('docs', 'transports.md'), 'utf8').replace(
      /localhost:(\d+)/g,
      (_address, port) => `127.0.0.1:${ports[port]}`,
    )

    const examples = [...page.matchAll(/^```(sh|js)\n(.*?)^```/gms)]
    const script = [
      'set -eo pipefail',
      `iot-cloud-mcp() { ${quoted([process.execPath, ...COMMAND])} "$@"; }`,
      ...examples.map(([, language, code]) =>
        language === 'sh' ? code : quoted([process.execPath, '--input-type=module', '--eval', code]),
      ),
    ]
    const { stdout } = await promisify(execFile)('bash', ['-c', script.join('\n')], {
      cwd: packagePath(),
      env: { PATH: process.env.PATH },
      timeout: 150_000,
    })

    // A comment in an example is its output.
    const shown = examples.flatMap(([, , code]) => [...code!.matchAll(/^(?:#|\/\/) (.*)/gm)].map(([, line]) => line))
    t.same(stdout.trimEnd().split('\n'), shown)
  },
)
