import t from 'tap'
import manifest from './package.json' with { type: 'json' }
import { assertRow } from './support/manual.js'

t.test('the manual names the versions that are checked', async (t) => {
  for (const [name, version] of Object.entries(manifest.devDependencies)) assertRow(t, `\`${name}\``, version)
})
