// npm runs this for `npm pack`, which needs a fresh build, and twice for an install from git, which needs one. It also
// runs it after every install in a checkout, where `npm ci` should stay quick and `--omit=dev` leaves no compiler.
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import process from 'node:process'

const command = process.env.npm_command
const packing = command === 'pack' || command === 'publish'

if (packing || (command !== 'ci' && !existsSync('dist/src') && existsSync('node_modules/typescript'))) {
  // Standard output belongs to `npm pack --json`.
  execSync('npm run --silent build', { stdio: ['ignore', process.stderr, process.stderr] })
}
