import type { TSchema } from '@sinclair/typebox'
import { format, resolveConfig } from 'prettier'
import { loadBuiltIns } from '../src/catalog/built-ins.js'
import { Catalog } from '../src/catalog/catalog.js'
import type { Prompt, Tool } from '../src/catalog/define.js'
import { listed } from '../src/catalog/listing.js'
import { SettingsSchema } from '../src/settings/config.js'
import { SECRET_SETTINGS } from '../src/settings/secret-files.js'
import { packagePath } from '../src/base/package.js'

const code = (text: unknown): string => `\`${String(text)}\``

/** The generated files, by their path in the repository. */
export async function referenceFiles(): Promise<Record<string, string>> {
  const catalog = new Catalog()
  await loadBuiltIns(catalog)
  const options = { ...(await resolveConfig(packagePath('README.md'))), parser: 'markdown' }
  return {
    'docs/tools.md': await format(toolsPage(catalog), options),
    'docs/settings.md': await format(settingsPage(), options),
  }
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`
  return [head, head.map(() => '---'), ...rows].map(line).join('\n')
}

function valuesOf(schema: TSchema): string {
  if (schema.enum) return (schema.enum as unknown[]).map(code).join(', ')
  if (schema.type === 'array') return `list of ${valuesOf(schema.items as TSchema)}s`
  const range =
    schema.minimum !== undefined && schema.maximum !== undefined ? `, ${schema.minimum} to ${schema.maximum}` : ''
  return `${schema.type}${range}`
}

function argumentsOf({ input }: Tool | Prompt): string {
  const rows = Object.entries(input.properties).map(([name, schema]) => [
    code(name) + (input.required?.includes(name) ? ' (required)' : ''),
    valuesOf(schema) + (schema.default === undefined ? '' : `; default ${schema.default}`),
    schema.description ?? '',
  ])
  return rows.length > 0 ? table(['Argument', 'Values', 'Meaning'], rows) : ''
}

function fieldsOf(schema: TSchema): string {
  const fields = Object.entries((schema.properties ?? {}) as Record<string, TSchema>).map(([name, field]) => {
    const row = field.items as TSchema | undefined
    return row?.properties ? `${code(name)} (each with ${fieldsOf(row)})` : code(name)
  })
  return fields.join(', ')
}

function toolsPage(catalog: Catalog): string {
  const tools = listed(catalog, 'tool').map(
    (tool) => `### ${code(tool.name)}\n\n${tool.description}\n\n${argumentsOf(tool)}\n
Effect: ${tool.effect}. Gives ${tool.output ? fieldsOf(tool.output) : 'text'}.`,
  )
  const old = catalog
    .all('tool')
    .flatMap(({ name, deprecated }) => (deprecated ? [[code(name), code(deprecated.replacedBy)]] : []))
  // The panel's URI holds a hash of its build.
  const resources = listed(catalog, 'resource').map(({ uri, description }) => [
    code(uri.replace(/[\da-f]{8,}/, 'HASH')),
    description,
  ])
  const prompts = listed(catalog, 'prompt').map(
    (prompt) => `### ${code(prompt.name)}\n\n${prompt.description}\n\n${argumentsOf(prompt)}`,
  )

  return `# Tools, resources and prompts

Generated from the catalog by \`npm run docs\`. [Controlling a home](controlling-a-home.md) explains names, statuses and doors.

Arguments are accepted as models send them: numbers, booleans and lists as text (\`"50%"\`, \`'["a"]'\`), one value for a
list, a list of one for a value, enums in any case, and \`null\` or blank for absent. \`locationId\` and \`locationUuid\` stand
for each other, and \`deviceId\` for \`uuid\`. The keys that n8n adds are dropped. A read ignores any other unknown key. A
write refuses it, since ignoring \`area\` or \`delay\` would switch the wrong things, or at the wrong time.

## Tools

${tools.join('\n\n')}

## Deprecated names

These older names are not listed, but clients can always call them.

${table(['Name', 'Use instead'], old)}

## Resources

${table(['URI', 'Holds'], resources)}

## Prompts

${prompts.join('\n\n')}
`
}

function settingsPage(): string {
  const rows = Object.entries<TSchema>(SettingsSchema.properties).map(([name, schema]) => [
    code(name),
    schema.default === undefined ? '' : code(schema.default),
    String(schema.description),
  ])
  return `# Settings

Generated from the settings schema by \`npm run docs\`.

The gateway reads each setting from the environment, or else from a \`.env\` file in the current folder. An empty value
counts as not set. If a value is wrong, the gateway refuses to start and says how to fix it. If a name looks misspelt,
it logs a warning.

In \`.env\`, put a value that holds a \`#\` or a \`$\` in single quotes. The gateway expands nothing, but Docker Compose
does, also within double quotes: the key \`ab$cd\` would arrive as \`ab\`.

You can also keep a secret in a file. Add \`_FILE\` to the setting's name and give the path, as in
\`IOT_API_KEY_FILE=/run/secrets/iot-api-key\`. The file holds only the value, and the gateway reads it at the start.
It ignores a byte order mark, and any spaces, line breaks and quotes around the value.
The secrets are ${SECRET_SETTINGS.map(code).join(', ')}.

${table(['Setting', 'Default', 'Meaning'], rows)}

See [Projects](projects.md) for the projects file.
`
}
