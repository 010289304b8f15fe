import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { loadSettings } from '../../src/settings/load.js'
import { SECRET_SETTINGS } from '../../src/settings/secret-files.js'
import { temporaryFolder } from '../support/gateway.js'

const folder = temporaryFolder(t)
function fileWith(content, name = 'secret') {
  writeFileSync(join(folder, name), content)
  return join(folder, name)
}

t.test('every secret also comes from a file', async (t) => {
  const value = 'redis://:a-long-password-with-$-in-it@host'
  for (const name of SECRET_SETTINGS) {
    const settings = loadSettings({ env: { [`${name}_FILE`]: fileWith(value) } })
    t.equal(settings[name], value, name)
    t.notMatch(settings.warnings.join(), 'not a setting')
  }
})

t.test('the file is read as editors save it', async (t) => {
  const key = 'ab$cd#e'
  const contents = [`${key}\n`, `${key}\r\n`, `\ufeff${key}\r\n\r\n`, ` ${key}\t\n`, `"${key}" \r\n`]
  for (const content of [...contents, Buffer.from(`\ufeff${key}\r\n`, 'utf16le')]) {
    t.has(loadSettings({ env: { IOT_API_KEY_FILE: fileWith(content) } }), { IOT_API_KEY: key })
  }
})

t.test('the environment outranks .env, in either form', async (t) => {
  const path = fileWith('from-the-file')
  const keyFrom = (env, line) => loadSettings({ env, envFile: fileWith(line, '.env') }).IOT_API_KEY
  t.equal(keyFrom({ IOT_API_KEY_FILE: path }, 'IOT_API_KEY=written'), 'from-the-file')
  t.equal(keyFrom({ IOT_API_KEY: 'written' }, `IOT_API_KEY_FILE=${path}`), 'written')
  t.equal(keyFrom({}, `IOT_API_KEY=\nIOT_API_KEY_FILE=${path}`), 'from-the-file')
})

t.test('a file that holds no single secret stops the start, and nothing of it is repeated', async (t) => {
  const cases = [
    [() => ({ SECRET_KEY_FILE: fileWith('\n') }), /SECRET_KEY_FILE names is empty/],
    [() => ({ SECRET_KEY_FILE: fileWith('hunter2') }), /SECRET_KEY_FILE must name a file that holds at least 32/],
    [() => ({ METRICS_TOKEN_FILE: fileWith('# token\nhunter2') }), /has several lines/],
    [() => ({ REDIS_PASSWORD_FILE: fileWith('hunter2\u200b') }), /invisible character/],
    [() => ({ IOT_API_KEY_FILE: fileWith('IOT_API_KEY=hunter2') }), /starts with the name/],
    [() => ({ IOT_API_KEY_FILE: 'hunter2' }), /IOT_API_KEY_FILE names cannot be read: ENOENT/],
    [() => ({ IOT_API_KEY_FILE: folder }), /cannot be read: EISDIR/],
    [() => ({ IOT_API_KEY_FILE: fileWith('a'), IOT_API_KEY: 'hunter2' }), /both set. Keep one/],
  ] as const
  for (const [env, cause] of cases) {
    t.notMatch((t.throws(() => loadSettings({ env: env() }), cause) as Error).message, 'hunter2')
  }
})
