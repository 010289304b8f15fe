import fp from 'fastify-plugin'
import { Projects } from '../src/projects/projects.js'

declare module 'fastify' {
  interface FastifyInstance {
    projects: Projects
  }
}

export default fp(
  async (fastify) => {
    const projects = new Projects(fastify.settings, fastify.keyring)
    fastify.decorate('projects', projects)
    if (projects.allowsKeys && !fastify.settings.demo) {
      fastify.log.warn(
        "Project keys are accepted in URLs. A key is an administrator's secret: give it an alias with IOT_API_KEY or PROJECTS_FILE.",
      )
    }
    if (!fastify.settings.PROJECTS_FILE) return

    const reload = (): void => {
      try {
        projects.reload()
        fastify.log.info({ projects: projects.aliases.length }, 'projects reloaded')
      } catch (error) {
        fastify.log.error(`${(error as Error).message} The last good projects stay in use.`)
      }
    }
    process.on('SIGHUP', reload)
    fastify.addHook('onClose', async () => void process.off('SIGHUP', reload))
  },
  { name: 'projects' },
)
