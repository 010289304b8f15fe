// npm runs this script for `npm pack`, which needs a fresh build. It runs it twice for an install from git, which needs
// one build. It also runs it after every install in a checkout, where no build is needed: `npm ci` should stay quick,
// and `--omit=dev` installs no compiler.
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import process from 'node:process'

const command = process.env.npm_command
const packing = command === 'pack' || command === 'publish'

if (packing || (command !== 'ci' && !existsSync('dist/src') && existsSync('node_modules/typescript'))) {
  // The build writes to standard error, because `npm pack --json` uses standard output.
  execSync('npm run --silent build', { stdio: ['ignore', process.stderr, process.stderr] })
}
