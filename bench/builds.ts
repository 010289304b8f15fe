// The builds that are measured side by side: this checkout's, and that of an earlier release.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { packagePath } from '../src/base/package.js'
import { report } from './report.js'

const RELEASE = '8935d65'

export interface Build {
  name: string
  /** A checkout in which `npm run build` has run. */
  folder: string
  /** The prefix of its queue of schedules in Redis. */
  queue: string
}

export const THIS_BUILD: Build = { name: 'this build', folder: packagePath(), queue: 'queue:routines' }

export function commandOf({ folder }: Pick<Build, 'folder'>): string {
  return join(folder, 'dist/src/cli/main.js')
}

/** The checkout that `BENCH_RELEASE` names, or else one that is built from git. Without either, the run fails. */
export function findRelease(): Build | undefined {
  try {
    const folder = process.env.BENCH_RELEASE ? resolve(process.env.BENCH_RELEASE) : buildFromGit()
    if (!existsSync(commandOf({ folder }))) throw new Error(`${commandOf({ folder })} does not exist.`)
    return { name: `release ${RELEASE}`, folder, queue: 'schedules:due' }
  } catch (error) {
    report(`Release ${RELEASE} is not at hand, so nothing is compared with it`, '', '', false)
    console.log(
      `${(error as Error).message.trim()}\nFetch that commit, or set BENCH_RELEASE to a built checkout of it.`,
    )
    return undefined
  }
}

/** It uses this checkout's packages, so that only the gateway's own code differs. */
function buildFromGit(): string {
  const folder = mkdtempSync(join(tmpdir(), `release-${RELEASE}-`))
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }))
  const run = (cwd: string, program: string, ...args: string[]): unknown =>
    execFileSync(program, args, { cwd, stdio: 'pipe' })
  run(packagePath(), 'git', 'archive', '--output', join(folder, 'source.tar'), RELEASE)
  run(folder, 'tar', '-xf', 'source.tar')
  symlinkSync(packagePath('node_modules'), join(folder, 'node_modules'))
  run(folder, 'npm', 'run', '--silent', 'build')
  return folder
}
