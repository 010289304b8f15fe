import { Type, type TObject } from '@sinclair/typebox'
import { READ_SCOPE, WRITE_SCOPE } from '../../base/caller.js'
import { errorStatuses } from '../../base/errors.js'
import type { ServerIdentity } from '../mcp/identity.js'
import type { Operation } from './operations.js'

const Refusal = Type.Object({
  error: Type.String({ enum: Object.keys(errorStatuses) }),
  message: Type.String({ description: 'The cause, and what to do next' }),
})

/** Builds the OpenAPI 3.1 document from the catalog's own schemas. */
export function openApiDocument(operations: Operation[], { info }: ServerIdentity, baseUrl: string): object {
  const scopes = { [READ_SCOPE]: 'See the home', [WRITE_SCOPE]: 'Change the home' }
  const authorizationCode = { authorizationUrl: `${baseUrl}/authorize`, tokenUrl: `${baseUrl}/token`, scopes }
  return {
    openapi: '3.1.0',
    info: { title: info.name, version: info.version, description: 'The tools, prompts and resources, as REST.' },
    servers: [{ url: baseUrl }],
    paths: Object.fromEntries(
      operations.map((operation) => [operation.path, { [operation.method]: describe(operation) }]),
    ),
    components: {
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
        oauth: { type: 'oauth2', flows: { authorizationCode } },
      },
      responses: { Refusal: { description: 'A refusal or a failure', content: json(Refusal) } },
    },
  }
}

function describe(operation: Operation): object {
  const { id, section, method, path, summary, description, deprecated, query, body, result } = operation
  const place = `#/paths/${path.replaceAll('/', '~1')}/${method}`
  const refusal = { $ref: '#/components/responses/Refusal' }
  return {
    operationId: id,
    tags: [section],
    summary,
    description,
    deprecated,
    security: securityOf(operation),
    parameters:
      query &&
      Object.entries(query.properties).map(([name, schema]) => ({
        name,
        in: 'query',
        required: query.required?.includes(name) ?? false,
        schema,
      })),
    requestBody: body && { required: Boolean(body.required?.length), content: json(body, `${place}/requestBody`) },
    responses: {
      200: { description: 'The result', content: json(result, `${place}/responses/200`) },
      '4XX': refusal,
      '5XX': refusal,
    },
  }
}

function securityOf({ token, effect = 'read' }: Operation): object[] {
  if (token === 'none') return []
  const schemes = [{ bearer: [] }, { oauth: [effect === 'read' ? READ_SCOPE : WRITE_SCOPE] }]
  return token === 'optional' ? [{}, ...schemes] : schemes
}

/** A schema's `$ref` paths start at the schema's root. This rewrites them to start at `place` in the document. */
function json(schema: TObject, place?: string): object {
  const rebase = (key: string, value: unknown): unknown =>
    key === '$ref' && typeof value === 'string' && /^#(\/|$)/.test(value)
      ? `${place}/content/application~1json/schema${value.slice(1)}`
      : value
  const moves = place !== undefined && schema.$id === undefined
  return { 'application/json': { schema: moves ? (JSON.parse(JSON.stringify(schema, rebase)) as object) : schema } }
}
