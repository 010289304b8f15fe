#!/usr/bin/env node
import { toJson } from '../base/control-characters.js'
import { SetupError } from '../base/errors.js'
import { packageName, packageVersion } from '../base/package.js'

interface Command {
  usage: string
  summary: string
  /** Further lines for the command's own `--help`. */
  details?: string[]
  /** Loads the command's code only when it is run, so that every command starts quickly. */
  load: () => Promise<(args: string[]) => Promise<void>>
}

const PROJECT = '--project ALIAS  Only this project. If it has no alias, give its key.'
const JSON_OUTPUT = '--json           Print JSON.'

const commands: Record<string, Command> = {
  serve: {
    usage: '[--demo]',
    summary: 'Serve the gateway. This is the default. --demo uses the simulated cloud, whatever the settings say.',
    load: async () => (await import('./serve.js')).serve,
  },
  doctor: {
    usage: '[--url URL] [--email EMAIL] [--project ALIAS] [--json]',
    summary: 'Check the settings, the store and the project keys. It only reads, and its output is safe to publish.',
    details: [
      '--url URL        Also check that a client can reach the sign-in from this public URL.',
      "--email EMAIL    Also check what is assumed of the cloud against this household's records.",
      PROJECT,
      JSON_OUTPUT,
      '',
      'Exits with 1 on a failure, and 0 on warnings.',
    ],
    load: async () => (await import('./doctor.js')).doctor,
  },
  user: {
    usage: 'show|disconnect|erase EMAIL|ID [--yes] [--project ALIAS] [--json]',
    summary:
      'Show what is stored about a user, end their connections, or erase their data. The gateway can keep running.',
    details: [
      '--yes            Erase without asking.',
      PROJECT,
      JSON_OUTPUT,
      '',
      'Exits with 1 on a failure, 2 if there is no such user, and 3 if erasing was not confirmed.',
    ],
    load: async () => (await import('./user.js')).user,
  },
  stats: {
    usage: '[--project ALIAS] [--json]',
    summary: 'Count the users, connections and schedules of each project.',
    details: [PROJECT, JSON_OUTPUT, '', 'Exits with 1 on a failure.'],
    load: async () => (await import('./stats.js')).stats,
  },
  'migrate-store': {
    usage: '[--json]',
    summary: "Copy a stopped gateway's DATA_DIR into the Redis that the settings name. Nobody is signed out.",
    details: [JSON_OUTPUT, '', 'It leaves DATA_DIR as it is. Exits with 1 on a failure, and can then be run again.'],
    load: async () => (await import('./migrate-store.js')).migrateStore,
  },
  stdio: {
    usage: '[--demo] [--read-only] [--allow-unlock]',
    summary: 'Serve one MCP client on standard input and output, as IOT_EMAIL or with the simulated home.',
    load: async () => (await import('./stdio.js')).stdio,
  },
  'generate-client': {
    usage: '--url URL --out DIR [--name NAME] [--token TOKEN]',
    summary: "Write a typed TypeScript client for a running gateway's tools, resources and prompts.",
    load: async () => (await import('./generate-client.js')).generateClient,
  },
  'demo-cloud': {
    usage: '[--port PORT] [--host HOST] [--latency MS] [--apply-delay MS] [--users N] [--devices N]',
    summary: 'Serve the simulated Rogo cloud alone. --users adds small homes, and --devices one large home.',
    load: async () => (await import('./demo-cloud.js')).demoCloud,
  },
  'rotate-signing-key': {
    usage: '[--demo] [--json]',
    summary: 'Replace the key that signs access tokens. The gateway can keep running, and nobody is signed out.',
    load: async () => (await import('./rotate-signing-key.js')).rotateSigningKey,
  },
}

const help = [
  `Usage: ${packageName} [command] [options]`,
  '',
  ...Object.entries(commands).flatMap(([name, { usage, summary }]) => [
    `  ${name} ${usage}`.trimEnd(),
    `      ${summary}`,
  ]),
  '  --help, COMMAND --help, --version',
  '',
  'Settings come from the environment, or from a .env file in the current folder.',
].join('\n')

function helpFor(name = ''): string {
  const command = commandNamed(name)
  if (!command) return help
  const { usage, summary, details } = command
  return [`Usage: ${packageName} ${name} ${usage}`, '', summary, ...(details ? ['', ...details] : [])].join('\n')
}

function commandNamed(name: string): Command | undefined {
  return Object.hasOwn(commands, name) ? commands[name] : undefined
}

async function main(args: string[]): Promise<void> {
  if (args[0] === 'help') return console.log(helpFor(args[1]))
  if (args.includes('--help') || args.includes('-h')) return console.log(helpFor(args[0]))
  if (args[0] === '--version' || args[0] === '-v') return console.log(packageVersion)
  const name = args[0] === undefined || args[0].startsWith('-') ? 'serve' : (args.shift() as string)
  const command = commandNamed(name)
  if (!command) throw new SetupError(`There is no command "${name}".\n\n${help}`)
  const run = await command.load()
  await run(args)
}

try {
  await main(process.argv.slice(2))
} catch (error) {
  if (String((error as NodeJS.ErrnoException).code).startsWith('ERR_PARSE_ARGS')) {
    console.error(`${(error as Error).message}\n\n${helpFor(process.argv[2])}`)
    if (process.argv.includes('--json')) console.log(toJson({ error: (error as Error).message }))
  } else {
    console.error(error instanceof SetupError ? error.message : error)
  }
  process.exit(1)
}
