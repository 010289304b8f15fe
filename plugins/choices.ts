import fp from 'fastify-plugin'
import { ChoiceBook } from '../src/home/choices/choice-book.js'

declare module 'fastify' {
  interface FastifyInstance {
    choices: ChoiceBook
  }
}

export default fp(async (fastify) => void fastify.decorate('choices', new ChoiceBook(fastify)), { name: 'choices' })
