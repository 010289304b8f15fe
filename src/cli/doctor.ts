import { parseArgs } from 'node:util'
import { packageName, packageVersion } from '../base/package.js'
import type { Project } from '../base/project.js'
import { openCloud } from '../projects/open-cloud.js'
import { Projects } from '../projects/projects.js'
import type { Settings } from '../settings/config.js'
import { Keyring } from '../store/keyring.js'
import { checkDiscovery } from './doctor/discovery.js'
import { linesOf, tally, type Finding, type Section } from './doctor/findings.js'
import { checkHousehold } from './doctor/check-home.js'
import { checkKey, checkSettings, checkStore, failuresFrom } from './doctor/setup.js'
import { report, settingsFor, sharedOptions, text } from './operator/command.js'
import { chosenProjects } from './operator/installation.js'
import { exitCodes } from './operator/terminal.js'

const options = { ...sharedOptions, url: text, email: text, project: text }
type Flags = ReturnType<typeof parseArgs<{ options: typeof options }>>['values']
type Announce = (step: string) => void

export async function doctor(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options })
  await report(values, async (terminal) => {
    let step = ''
    const ticking = setInterval(() => terminal.progress(`Checking ${step}…`), 250)
    const sections = await examine(values, (next) => (step = next)).finally(() => clearInterval(ticking))
    const counts = tally(sections)
    return {
      data: { version: packageVersion, node: process.version, ...counts, sections },
      lines: [`${packageName} ${packageVersion} on Node ${process.version}`, '', ...linesOf(sections)],
      exitCode: counts.failures > 0 ? exitCodes.failed : exitCodes.done,
    }
  })
}

async function examine(flags: Flags, announce: Announce): Promise<Section[]> {
  const { settings, chosen, findings } = readSetup(flags)
  const sections = [{ title: 'Setup', findings }]
  announce('the store')
  if (settings) findings.push(...(await checkStore(settings)))
  announce('the cloud')
  if (settings && chosen) sections.push(...(await checkCloud(settings, chosen, flags.email?.trim())))
  announce('discovery')
  if (flags.url !== undefined) sections.push({ title: 'Discovery', findings: await checkDiscovery(flags.url) })
  return sections.filter((section) => section.findings.length > 0)
}

/** Reads as much of the setup as it can, so that one fault does not hide the others. */
function readSetup(flags: Flags): { settings?: Settings; chosen?: Project[]; findings: Finding[] } {
  let settings: Settings | undefined
  try {
    settings = settingsFor(flags)
    // A dummy keyring is enough here. The store may not open, and these checks use no id that a keyring makes.
    const projects = new Projects(settings, new Keyring('unused'))
    return { settings, chosen: chosenProjects(projects, flags.project), findings: checkSettings(settings, projects) }
  } catch (error) {
    return { settings, findings: failuresFrom(settings ? 'Projects' : 'Settings', error) }
  }
}

async function checkCloud(settings: Settings, projects: Project[], email?: string): Promise<Section[]> {
  const { cloud, close } = await openCloud(settings)
  try {
    const findings = await Promise.all(projects.map((project) => checkKey(cloud, project)))
    const working = projects.filter((_, index) => findings[index]?.status === 'ok')
    return [
      { title: 'The cloud', findings },
      ...(email === undefined ? [] : await checkHousehold(cloud, working, email)),
    ]
  } finally {
    await close()
  }
}
