import { GatewayError, Type, definePrompt, defineResource, defineTool } from '../../../src/index.js'

// The suite fixes the names and the kinds of content. It decodes no media.
const bytes = Buffer.from('media').toString('base64')
const text = (text: string) => ({ type: 'text', text }) as const
const image = { type: 'image', data: bytes, mimeType: 'image/png' } as const
const embedded = (uri: string) =>
  ({ type: 'resource', resource: { uri, mimeType: 'text/plain', text: 'Embedded' } }) as const

const named = (name: string) => ({ name, title: name, description: 'A fixture of the conformance suite.' })

const tool = (name: string, run, input = Type.Object({})) => defineTool({ ...named(name), effect: 'read', input, run })

const resource = (name: string, uri: string, mimeType: string, read, more = {}) =>
  defineResource({ ...named(name), uri, mimeType, read, ...more })

const prompt = (name: string, blocks, properties = {}, more = {}) =>
  definePrompt({
    ...named(name),
    input: Type.Object(properties),
    run: (args) => blocks(args).map((content) => ({ role: 'user', content })),
    ...more,
  })

function logThrice(_args, { log }) {
  for (const step of ['Started', 'Working', 'Finished']) log('info', step)
  return [text('Logged')]
}

/** Uses each keyword that the suite expects to find again in the listing. */
const contact = Type.Object(
  {
    address: Type.Optional(Type.Unsafe({ $ref: '#/$defs/address' })),
    phone: Type.Optional(Type.String()),
    email: Type.Optional(Type.String()),
  },
  {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    $defs: { address: Type.Object({ city: Type.String() }, { $anchor: 'addressDef' }) },
    allOf: [{ anyOf: [{ required: ['phone'] }, { required: ['email'] }] }],
    if: { required: ['address'] },
    then: { required: ['phone'] },
    else: { required: ['email'] },
    additionalProperties: false,
  },
)

/** Registers what the server scenarios call, as an embedding app would. */
export function registerFixtures(catalog) {
  const toggle = (item) => () => {
    if (!catalog.remove(item.kind, item.name)) catalog.register(item)
    return [text('Changed')]
  }

  catalog.register(
    tool('test_simple_text', () => [text('Plain text')]),
    tool('test_reconnection', () => [text('Answered on the first stream')]),
    tool('greet', ({ name }) => [text(`Hello, ${name}!`)], Type.Object({ name: Type.String() })),
    tool('test_image_content', () => [image]),
    tool('test_audio_content', () => [{ type: 'audio', data: bytes, mimeType: 'audio/wav' }]),
    tool('test_embedded_resource', () => [embedded('test://embedded-resource')]),
    tool('test_multiple_content_types', () => [text('Mixed'), image, embedded('test://mixed-content-resource')]),
    tool('test_tool_with_logging', logThrice),
    tool('test_logging_tool', logThrice),
    tool('test_tool_with_progress', (_args, { progress }) => {
      for (const done of [0, 50, 100]) progress(done, 100)
      return [text('Done')]
    }),
    tool('test_error_handling', () => {
      throw new GatewayError('invalid_arguments', 'This tool always fails.')
    }),
    tool('test_trigger_tool_change', toggle(tool('test_passing_tool', () => []))),
    tool('test_trigger_prompt_change', toggle(prompt('test_passing_prompt', () => []))),
    tool('json_schema_2020_12_tool', () => [text('Accepted')], contact),
    tool(
      'test_custom_headers',
      ({ region }) => [text(region)],
      Type.Object({ region: Type.String({ 'x-mcp-header': 'Region' }) }),
    ),

    resource('static_text', 'test://static-text', 'text/plain', () => ({ text: 'Static text' })),
    resource('static_binary', 'test://static-binary', 'image/png', () => ({ blob: bytes })),
    resource('template', 'test://template/{id}/data', 'application/json', (args) => ({ text: JSON.stringify(args) })),
    resource('watched', 'test://watched-resource', 'text/plain', () => ({ text: 'Watched' }), {
      watch: () => () => undefined,
    }),

    prompt('test_simple_prompt', () => [text('A prompt')]),
    prompt(
      'test_prompt_with_arguments',
      ({ arg1, arg2 }) => [text(`${arg1} and ${arg2}`)],
      { arg1: Type.String(), arg2: Type.String() },
      { complete: { arg1: (typed) => [`${typed}ing`] } },
    ),
    prompt('test_prompt_with_embedded_resource', ({ resourceUri }) => [embedded(resourceUri)], {
      resourceUri: Type.String(),
    }),
    prompt('test_prompt_with_image', () => [image, text('Describe it.')]),
  )
}
