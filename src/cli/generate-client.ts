import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { discover } from './client-generator/discover.js'
import { HEADER, clientSource } from './client-generator/source.js'
import { SetupError } from '../base/errors.js'

const text = { type: 'string' } as const

export async function generateClient(args: string[]): Promise<void> {
  const {
    url,
    out,
    token,
    name = 'IotCloudClient',
  } = parseArgs({ args, options: { url: text, out: text, name: text, token: text } }).values
  if (!url || !out) throw new SetupError('generate-client needs --url URL and --out DIR.')
  const className = name.replace(/(?:^|(?<![\s_-])[\s_-]+)([^\W_])/g, (_match, letter: string) => letter.toUpperCase())
  if (!/^[A-Z][A-Za-z0-9]*$/.test(className))
    throw new SetupError('--name must be letters and digits, such as HomeClient.')

  const listing = await discover(url, token)
  const file = join(out, 'index.ts')
  try {
    await mkdir(out, { recursive: true })
    const existing = await readFile(file, 'utf8').catch(() => HEADER)
    if (!existing.startsWith(HEADER))
      throw new Error('it exists, and this command did not write it. Choose another --out.')
    await writeFile(file, clientSource(listing, className))
  } catch (cause) {
    throw new SetupError(`Cannot write ${file}: ${(cause as Error).message}`, { cause })
  }
  const { tools, resources, prompts } = listing
  console.log(
    `Wrote ${className} to ${file}: ${tools.length} tools, ${resources.length} resources, ${prompts.length} prompts.`,
  )
  if (!token)
    console.log('A gateway lists its resources and prompts only with a token. Pass --token to have them typed too.')
}
