import type { Settings } from '../settings/config.js'
import { demoLogin, demoProjects } from '../demo/accounts.js'
import type { Project } from '../base/project.js'
import type { Projects } from '../projects/projects.js'

interface Gateway {
  baseUrl: string
  settings: Settings
  projects: Projects
}

/** The project that a visitor most likely means: the demo's, or the only one. */
export function usualProject(gateway: Gateway): Project | undefined {
  return demoProject(gateway) ?? gateway.projects.only()
}

/** The MCP URL to show. The demo has two projects, so its URL names one, and a newcomer is not asked which. */
export function mcpUrl(gateway: Gateway): string {
  const demo = demoProject(gateway)
  return demo ? `${gateway.baseUrl}/mcp/${demo.id}` : `${gateway.baseUrl}/mcp`
}

/** The login to print on a page of `project`, if it works there. */
export function demoLoginFor(
  gateway: Gateway,
  project?: Project,
): (typeof demoLogin & { project: string }) | undefined {
  const demo = demoProject(gateway)
  return demo && (project ?? demo).id === demo.id ? { ...demoLogin, project: demo.id } : undefined
}

function demoProject({ settings, projects }: Gateway): Project | undefined {
  const project = settings.demo ? projects.resolve('demo') : undefined
  return project?.apiKey === demoProjects.demo.apiKey ? project : undefined
}
