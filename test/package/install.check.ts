import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { packageName, packagePath, packageVersion } from '../../src/base/package.js'
import { eventually } from '../support/eventually.js'
import { temporaryFolder } from '../support/gateway.js'
import { journey } from '../support/journey.js'
import { freePort } from '../support/ports.js'

const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'))
/** Without what tap and `npm run` add, so that nothing is found through this checkout. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(NODE_OPTIONS|_?TAP|npm_)/.test(name)))
env.PATH = env
  .PATH!.split(':')
  .filter((folder) => !folder.includes('node_modules'))
  .join(':')
// As variables, so that they also reach the npm that prepares a git dependency.
Object.assign(env, { npm_config_audit: 'false', npm_config_fund: 'false', npm_config_prefer_offline: 'true' })

async function run(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`)
  })
  return stdout
}

const npm = (cwd, ...args) => run(cwd, 'npm', ...args)

/** A repository of the working tree as it is now, committed or not. */
async function snapshot(t) {
  const folder = temporaryFolder(t)
  const listed = await run(packagePath(), 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  for (const file of listed.split('\0').filter((name) => name && existsSync(packagePath(name)))) {
    cpSync(packagePath(file), join(folder, file))
  }
  const git = (...args) => run(folder, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args)
  await git('init')
  await git('add', '--all')
  await git('commit', '--no-gpg-sign', '--message', 'Snapshot')
  return folder
}

async function install(t, ...specifiers) {
  const folder = temporaryFolder(t)
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }))
  await npm(folder, 'install', ...specifiers)
  return folder
}

async function servesJourney(t, consumer) {
  const command = join(consumer, 'node_modules/.bin', packageName)
  t.equal(await run(consumer, command, '--version'), `${packageVersion}\n`)

  const PORT = `${await freePort()}`
  const url = `http://localhost:${PORT}`
  const child = spawn(command, { cwd: temporaryFolder(t), env: { PATH: env.PATH, PORT }, stdio: 'pipe' })
  t.teardown(() => child.kill('SIGKILL'))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  const started = () => {
    if (child.exitCode !== null) throw new Error(`The command exited: ${output}`)
    return output.includes('MCP URL')
  }
  await eventually('the command to start', started, 90_000)

  await journey(t, { url })
  child.kill('SIGTERM')
  t.same(await once(child, 'exit'), [0, null], 'it stops cleanly')
}

const entryPoints = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => join(packageName, path))

const CONSUMER = `
import Fastify from 'fastify'
import { defineTool, gateway, Type } from '${packageName}'
${entryPoints.map((entry, index) => `export * as entry${index} from '${entry}'`).join('\n')}

const app = Fastify()
await app.register(gateway, { env: { DATA_DIR: 'data' } })
app.catalog.register(
  defineTool({
    name: 'shout',
    title: 'Shout',
    description: 'Says a word in capitals.',
    effect: 'read',
    input: Type.Object({ word: Type.String() }),
    output: Type.Object({ word: Type.String() }),
    run: async ({ word }) => {
      // @ts-expect-error The arguments have the types of their schema, and not \`any\`.
      void word.toFixed
      return { word: word.toUpperCase() }
    },
  }),
)
console.log((await app.inject('/ready')).json().status)
await app.close()
`

const repository = await snapshot(t)
t.jobs = 2

t.test('from the tarball', async (t) => {
  const checkout = temporaryFolder(t)
  await run(checkout, 'git', 'clone', repository, '.')
  symlinkSync(packagePath('node_modules'), join(checkout, 'node_modules'))
  const [{ filename, files, size }] = JSON.parse(await npm(checkout, 'pack', '--json'))

  await t.test('it holds the build, the templates and nothing private', async (t) => {
    const paths: string[] = files.map(({ path }) => path)
    const shipped =
      /^(dist\/(src|plugins|routes)\/.+\.(js|d\.ts)|dist\/assets\/[\w-]+\.\w+|views\/templates\/.+\.eta|proto\/.+\.proto|deploy\/.+)$/
    const strays = paths.filter((path) => !shipped.test(path) && !/^(package\.json|README\.md|LICENSE)$/.test(path))
    t.same(strays, [])
    const targets = Object.values<any>(manifest.exports).flatMap((to) => (to.types ? Object.values(to) : to))
    const tools = readdirSync(packagePath('src/catalog/tools')).map((name) => `dist/src/catalog/tools/${name}`)
    const promised = [...Object.values(manifest.bin), ...targets, ...tools.map((path) => path.replace(/ts$/, 'js'))]
    t.same(
      promised.filter((path) => !paths.includes(join(path))),
      [],
    )
    const docs = readdirSync(packagePath('docs')).filter((name) => name.endsWith('.md'))
    const manual = docs.map((name) => readFileSync(packagePath('docs', name), 'utf8')).join('\n')
    t.same(
      new Set(paths.filter((path) => path.startsWith('deploy/'))),
      new Set(manual.match(/deploy\/[\w-]+\.\w+/g)),
      'it holds the files of deploy/ that the docs refer to',
    )
    t.ok(size < 1.5 * 1024 * 1024, `it takes ${Math.round(size / 1024)} KiB`)
  })

  const consumer = await install(t, join(checkout, filename), `@types/node@${manifest.devDependencies['@types/node']}`)
  await t.test('the command serves the whole journey', (t) => servesJourney(t, consumer))

  await t.test('an app that embeds it type-checks, library and all, and runs', async (t) => {
    writeFileSync(join(consumer, 'app.ts'), CONSUMER)
    const tsc = join(checkout, 'node_modules/.bin/tsc')
    await run(consumer, tsc, '--strict', '--module', 'nodenext', '--target', 'es2023', 'app.ts')
    t.equal(await run(consumer, process.execPath, 'app.js'), 'ready\n')
  })
})

t.test('from a git URL, the command serves the whole journey', async (t) => {
  await servesJourney(t, await install(t, `git+${pathToFileURL(repository)}`))
})
