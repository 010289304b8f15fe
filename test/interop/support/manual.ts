import { readFileSync } from 'node:fs'
import { packagePath } from '../../../src/base/package.js'

const manual = readFileSync(packagePath('docs', 'compatibility.md'), 'utf8').replaceAll(/ +/g, ' ')

/** Asserts that a table of the manual has a row with these cells. */
export function assertRow(t, ...cells) {
  const row = `| ${cells.join(' | ')} |`
  t.ok(manual.includes(row), `docs/compatibility.md has the row ${row}`)
}
