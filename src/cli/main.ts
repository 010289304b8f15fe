#!/usr/bin/env node
import { SetupError } from '../base/errors.js'
import { packageName, packageVersion } from '../base/package.js'

interface Command {
  usage: string
  summary: string
  /** Loaded on demand, so that a command pays only for what it uses. */
  load: () => Promise<(args: string[]) => Promise<void>>
}

const commands: Record<string, Command> = {
  serve: {
    usage: '[--demo]',
    summary: 'Serve the gateway. This is the default. --demo uses the simulated cloud, whatever the settings say.',
    load: async () => (await import('./serve.js')).serve,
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
    usage: '[--demo]',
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
  '  --help, --version',
  '',
  'Settings come from the environment, or from a .env file in the current folder.',
].join('\n')

async function main(args: string[]): Promise<void> {
  if (args.includes('--help') || args.includes('-h') || args[0] === 'help') return console.log(help)
  if (args[0] === '--version' || args[0] === '-v') return console.log(packageVersion)
  const name = args[0] === undefined || args[0].startsWith('-') ? 'serve' : (args.shift() as string)
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined
  if (!command) throw new SetupError(`There is no command "${name}".\n\n${help}`)
  const run = await command.load()
  await run(args)
}

try {
  await main(process.argv.slice(2))
} catch (error) {
  if (String((error as NodeJS.ErrnoException).code).startsWith('ERR_PARSE_ARGS')) {
    console.error(`${(error as Error).message}\n\n${help}`)
  } else {
    console.error(error instanceof SetupError ? error.message : error)
  }
  process.exit(1)
}
