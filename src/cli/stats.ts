import { parseArgs } from 'node:util'
import { statsLines, countByProject } from './operator/project-stats.js'
import { report, settingsFor, sharedOptions, text } from './operator/command.js'
import { chosenProjects, withInstallation } from './operator/installation.js'

export async function stats(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { ...sharedOptions, project: text } })
  await report(values, async (terminal) =>
    withInstallation(settingsFor(values), async (installation) => {
      const chosen = chosenProjects(installation.projects, values.project).map(({ id }) => id)
      const all = await countByProject(installation, terminal)
      const projects = all.filter(({ project }) => values.project === undefined || chosen.includes(project))
      return {
        data: { projects },
        lines: projects.length > 0 ? projects.flatMap(statsLines) : ['Nobody is connected.'],
      }
    }),
  )
}
