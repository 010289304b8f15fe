import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { referenceFiles } from '../../scripts/reference.js'
import { SettingsSchema } from '../../src/settings/config.js'
import { packagePath } from '../../src/base/package.js'
import { readProjectsFile } from '../../src/projects/projects-file.js'
import { temporaryFolder } from '../support/gateway.js'

const read = (path) => readFileSync(packagePath(path), 'utf8')
const pages = readdirSync(packagePath('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)

t.test('the reference pages are current: `npm run docs` writes them', async (t) => {
  for (const [path, text] of Object.entries(await referenceFiles())) t.equal(read(path), text, path)
})

t.test('the README links to every page, and every link leads somewhere', async (t) => {
  t.same(
    pages.filter((page) => !read('README.md').includes(`(${page})`)),
    [],
  )
  for (const page of ['README.md', ...pages]) {
    const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target)
    t.same(
      targets.filter((target) => !existsSync(packagePath(dirname(page), target))),
      [],
      page,
    )
  }
})

t.test('the examples of .env and of the projects file are real', async (t) => {
  const names = [...read('.env.example').matchAll(/^# ([A-Z_]+)=/gm)].map(([, name]) => name)
  t.same([names.length > 0, names.filter((name) => !(name in SettingsSchema.properties))], [true, []])
  const file = join(temporaryFolder(t), 'projects.json')
  writeFileSync(file, /```json\n([^]*?)```/.exec(read('docs/projects.md'))![1]!)
  t.has(readProjectsFile(file), [['acme', { name: 'Acme Home' }]])
})
