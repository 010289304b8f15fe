import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { buildApp } from '../../src/app.js'
import { loadSettings } from '../../src/settings/load.js'
import { temporaryFolder } from '../support/gateway.js'

const envFile = join(temporaryFolder(t), '.env')
function fromFile(content, env = {}) {
  writeFileSync(envFile, content)
  return loadSettings({ env, envFile })
}

t.test('with no settings it is a demo on loopback', async (t) => {
  t.has(loadSettings({ env: {} }), {
    demo: true,
    HOST: 'localhost',
    BASE_URL: 'http://localhost:3001',
    ENABLE_PASSWORD_LOGIN: true,
  })
})

t.test('a cloud URL alone leaves demo mode', async (t) => {
  const env = {
    IOT_API_BASE_URL: 'https://cloud.example.com/api',
    LOG_LEVEL: 'Verbose',
    BASE_URL: 'HTTPS://Mcp.Example.com:443/',
    PORT: '',
  }
  t.has(loadSettings({ env }), {
    demo: false,
    HOST: '0.0.0.0',
    BASE_URL: 'https://mcp.example.com',
    LOG_LEVEL: 'trace',
    PORT: 3001,
    ENABLE_PASSWORD_LOGIN: false,
  })
})

t.test('a .env file is read as people save it', async (t) => {
  const text = 'PORT=4000\n# a comment\n\nMCP_STATELESS=true\nIOT_PASSWORD="mật #khẩu"\n'
  const utf16 = (content) => Buffer.from(content, 'utf16le')
  const files = {
    plain: text,
    'with a BOM': `\ufeff${text}`,
    CRLF: text.replaceAll('\n', '\r\n'),
    CR: text.replaceAll('\n', '\r'),
    'UTF-16': utf16(`\ufeff${text}`),
    'UTF-16 without a mark': utf16(text),
    'UTF-16 big-endian': utf16(`\ufeff${text}`).swap16(),
    untidy: `  export PORT = '4000'  # port\n\tmcp_stateless= TRUE \nIOT_PASSWORD = 'mật #khẩu'`,
  }
  for (const [name, content] of Object.entries(files)) {
    t.has(fromFile(content), { PORT: 4000, MCP_STATELESS: true, IOT_PASSWORD: 'mật #khẩu' }, name)
  }
  t.has(
    fromFile(text, { PORT: '"5000"', MCP_STATELESS: '' }),
    { PORT: 5000, MCP_STATELESS: true },
    'the environment wins, unless empty',
  )
})

t.test('a line that would be lost or cut names the file, the line and the cause', async (t) => {
  const cases = [
    ['PORT 4000', /\.env, line 1: expected NAME=value/],
    ['\nREDIS_PASSWORD=abc#def', /\.env, line 2: REDIS_PASSWORD holds a #/],
    ['IOT_API_KEY="abc', /line 1: the quotes around IOT_API_KEY do not close/],
    ['IOT_API_KEY=“abc”', /line 1: IOT_API_KEY is in curly quotes/],
    [Buffer.from('PORT=1\r\nIOT_PASSWORD=m\xe2t', 'latin1'), /\.env, line 2: this is neither UTF-8 nor UTF-16/],
    ['PORT=80a', /PORT in .*\.env must be a whole number from 1 to 65535, not "80a"/],
  ] as const
  for (const [content, message] of cases) t.throws(() => fromFile(content), message)
})

t.test('every bad value is named with its cure, and a secret is not repeated', async (t) => {
  const env = {
    ENABLE_CORS: 'maybe',
    LOG_LEVEL: 'loud',
    BASE_URL: 'https://example.com/mcp',
    SECRET_KEY: 'hunter2',
    REDIS_URL: 'redis://:p#w@host:x',
    IOT_API_BASE_URL: 'htps://operator:hunter3@example.com',
  }
  const { message } = t.throws(() => loadSettings({ env })) as Error
  t.equal(message.split('\n').length, 6)
  t.match(message, /ENABLE_CORS must be true or false, not "maybe"/)
  t.match(message, /BASE_URL must be an origin with no path/)
  t.notMatch(message, /hunter|p#w/)
})

t.test('production refuses what is unsafe there', async (t) => {
  const env = { NODE_ENV: 'production', REDIS_HOST: 'redis' }
  t.throws(
    () => loadSettings({ env }),
    /IOT_API_BASE_URL is required[^]*BASE_URL is required[^]*SECRET_KEY is required/,
  )
  t.has(loadSettings({ env: { NODE_ENV: 'production', BASE_URL: 'https://example.com' }, demo: true }), { demo: true })
  t.throws(
    () => loadSettings({ env: { REDIS_SENTINELS: 'a:1' } }),
    /REDIS_SENTINELS and REDIS_SENTINEL_NAME go together/,
  )
})

t.test('a slip in NODE_ENV=production stops the start, and another name does not', async (t) => {
  for (const NODE_ENV of ['production.', 'prod', 'prodcution', 'ｐｒｏｄｕｃｔｉｏｎ']) {
    t.throws(() => loadSettings({ env: { NODE_ENV } }), /write NODE_ENV=production/)
  }
  t.throws(() => loadSettings({ env: { NODE_ENV: 'PRODUCTION' } }), /BASE_URL is required/)
  for (const NODE_ENV of ['staging', 'test', 'preproduction']) t.has(loadSettings({ env: { NODE_ENV } }), { NODE_ENV })
})

t.test('a slip that would otherwise start in silence gets a warning', async (t) => {
  const cases = [
    ['REDIS_URI=redis://host', /REDIS_URI is not a setting.*mean REDIS_URL\?/],
    ['IOT_APIKEY=abc', /mean IOT_API_KEY\?/],
    ['IOT_API_URL=https://cloud.example.com', /mean IOT_API_BASE_URL\?/],
    ['REDIS_PASS=abc', /mean REDIS_PASSWORD\?/],
    ['REDIS_PASSWORD=abc', /REDIS_HOST is unset/],
    ['REDIS_PORT=6380', /REDIS_HOST is unset/],
    ['IOT_API_KEY=abc', /simulated.*Set IOT_API_BASE_URL/],
    ['BASE_URL=http://mcp.example.com', /not https/],
    ['BASE_URL=https://mcp.example.com', /TRUST_PROXY is unset/],
  ] as const
  for (const [content, warning] of cases) t.match(fromFile(content).warnings.join('\n'), warning, content)
  t.match(loadSettings({ env: { IOT_API_KYE: 'abc' } }).warnings, [/mean IOT_API_KEY\?/], 'also in the environment')

  const sound =
    'BASE_URL=https://mcp.example.com\nTRUST_PROXY=127.0.0.1\nREDIS_HOST=::1\nREDIS_PORT=6380\nGATEWAY_PORT=1'
  const around = { HOME: '/', HOSTNAME: 'pod', REDIS_SERVICE_HOST: '10.0.0.1', REDIS_PORT_6379_TCP: 'tcp://10.0.0.1' }
  t.same(fromFile(`${sound}\nc3RyYXkgc2VjcmV0=`, around).warnings, [])
})

t.test('REDIS_HOST takes a host alone', async (t) => {
  for (const REDIS_HOST of ['127.0.0.1:6380', 'redis:6379', 'redis://:hunter2@redis']) {
    const { message } = t.throws(() => loadSettings({ env: { REDIS_HOST } }), /a port goes in REDIS_PORT/) as Error
    t.notMatch(message, 'hunter2')
  }
})

t.test('TRUST_PROXY takes addresses, and nothing that would trust a client', async (t) => {
  for (const TRUST_PROXY of ['1', 'my-proxy', '10.0.0.0/99']) {
    await t.rejects(buildApp(loadSettings({ env: { TRUST_PROXY } })), /TRUST_PROXY must be/)
  }
})

t.test('a push host that could never match is refused', async (t) => {
  for (const hosts of [
    'https://fcm.googleapis.com',
    'a.example b.example',
    '.push.apple.com',
    'a.example:08443',
    '*',
  ]) {
    t.throws(() => fromFile(`PUSH_HOSTS=${hosts}`), /PUSH_HOSTS in .* must be a list of host names/, hosts)
  }
})
