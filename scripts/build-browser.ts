import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { build } from 'esbuild'
import { packagePath } from '../src/package.js'

async function bundle(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [packagePath('views', entry)],
    bundle: true,
    minify: true,
    write: false,
    charset: 'utf8',
    target: ['chrome111', 'firefox115', 'safari16'],
  })
  return outputFiles.map((file) => file.text).join('')
}

const assets = {
  'icon.svg': readFile(packagePath('views', 'icon.svg'), 'utf8'),
  'site.css': bundle('styles/site.css'),
}

await mkdir(packagePath('dist', 'assets'), { recursive: true })
await Promise.all(
  Object.entries(assets).map(async ([name, content]) => {
    // A running server must never read half a file.
    const path = packagePath('dist', 'assets', name)
    const draft = `${path}.${process.pid}`
    await writeFile(draft, await content)
    await rename(draft, path)
  }),
)
