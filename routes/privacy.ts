import type { FastifyInstance } from 'fastify'

/** What the gateway keeps of a household, in the words that the ChatGPT and Claude directories ask an operator for. */
export default async function privacyRoutes(fastify: FastifyInstance): Promise<void> {
  const { OPERATOR_NAME: operator, OPERATOR_CONTACT: contact, PRIVACY_POLICY_URL: policyUrl } = fastify.settings
  const contactUrl = contact && (contact.startsWith('https://') ? contact : `mailto:${contact}`)
  fastify.get('/privacy', (_request, reply) => reply.page('privacy', { operator, contact, contactUrl, policyUrl }))
}
