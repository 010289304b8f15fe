import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync } from 'node:fs'
import { packagePath } from '../src/package.js'

/** Runs tap, and closes with the totals and with what was skipped, which its own summary does not name. */
const record = packagePath('.tap', 'output.tap')
mkdirSync(packagePath('.tap'), { recursive: true })
const { status } = spawnSync('tap', [`--output-file=${record}`, ...process.argv.slice(2)], { stdio: 'inherit' })

const output = readFileSync(record, 'utf8')
const totals = output.match(/^# \{ total:.*/gm)?.at(-1) ?? ''
const count = (name: string): number => Number(new RegExp(`${name}: (\\d+)`).exec(totals)?.[1] ?? 0)
const skipped = [...output.matchAll(/^\s*(?:ok \d+ - |1\.\.0)(.*?) ?# SKIP (.*)$/gm)]

for (const [, title, reason] of skipped) console.log(`Skipped, because ${reason}: ${title || 'a whole file'}`)
console.log(`${count('pass')} passed, ${count('fail')} failed, ${skipped.length} skipped`)
process.exitCode = status === 0 && !(process.env.CI && skipped.length > 0) ? 0 : 1
