import fp from 'fastify-plugin'
import { ChoiceStore } from '../src/home/choices/choice-store.js'

declare module 'fastify' {
  interface FastifyInstance {
    choices: ChoiceStore
  }
}

export default fp(
  async (fastify) => {
    fastify.decorate('choices', new ChoiceStore(fastify, (projectId) => fastify.projects.formerIdsOf(projectId)))
  },
  { name: 'choices' },
)
