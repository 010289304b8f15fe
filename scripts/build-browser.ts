import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { build } from 'esbuild'
import { packagePath, packageVersion } from '../src/base/package.js'

async function bundle(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [packagePath('views', entry)],
    bundle: true,
    minify: true,
    write: false,
    charset: 'utf8',
    define: { VERSION: JSON.stringify(packageVersion) },
    target: ['chrome111', 'firefox115', 'safari16'],
  })
  return outputFiles.map((file) => file.text).join('')
}

/** The panel is one file with its script and style, because an assistant's host does not let it load anything. */
async function panelPage(): Promise<string> {
  const [style, script] = await Promise.all([bundle('styles/panel.css'), bundle('browser/panel/main.tsx')])
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1"><style>${style}</style>`
  return `<!doctype html><html lang="en"><head>${head}</head><body><script>${script}</script></body></html>`
}

const assets = {
  'icon.svg': readFile(packagePath('views', 'icon.svg'), 'utf8'),
  'site.css': bundle('styles/site.css'),
  'app-icon-180.png': readFile(packagePath('views', 'app-icons', 'app-icon-180.png')),
  'app-icon-192.png': readFile(packagePath('views', 'app-icons', 'app-icon-192.png')),
  'app-icon-512.png': readFile(packagePath('views', 'app-icons', 'app-icon-512.png')),
  'landing.js': bundle('browser/landing.ts'),
  'sign-up.js': bundle('browser/notices/sign-up.ts'),
  'service-worker.js': bundle('browser/notices/service-worker.ts'),
  'playground.js': bundle('browser/playground/main.tsx'),
  'panel.html': panelPage(),
}

await mkdir(packagePath('dist', 'assets'), { recursive: true })
await Promise.all(
  Object.entries(assets).map(async ([name, content]) => {
    // Write under another name and then rename, so that a running server never reads half a file.
    const path = packagePath('dist', 'assets', name)
    const draft = `${path}.${process.pid}`
    await writeFile(draft, await content)
    await rename(draft, path)
  }),
)
