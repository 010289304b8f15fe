import fp from 'fastify-plugin'
import { ChoiceStore } from '../src/home/choices/choice-store.js'

declare module 'fastify' {
  interface FastifyInstance {
    choices: ChoiceStore
  }
}

export default fp(
  async (fastify) => {
    const { projects } = fastify
    const formerIdsOf = (projectId: string): string[] => {
      const project = projects.restore(projectId)
      return project ? projects.idsOf(project).filter((id) => id !== projectId) : []
    }
    fastify.decorate('choices', new ChoiceStore(fastify, formerIdsOf))
  },
  { name: 'choices' },
)
