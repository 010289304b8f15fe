import { SetupError } from '../../base/errors.js'
import type { Project } from '../../base/project.js'
import type { Owner } from '../../home/owner.js'
import { REJECTED_KEY_ADVICE } from '../../projects/open-cloud.js'
import { CloudError } from '../../rogo/cloud-error.js'
import { asText } from '../../rogo/fields.js'
import { chosenProjects, type Installation } from '../operator/installation.js'
import { exitCodes, Refusal } from '../operator/terminal.js'

/** The command can work with a user id alone, so it waits only this long for details from the cloud. */
const OPTIONAL_READ_MS = 3000
const USE_THE_ID = 'Give the user id instead, which the log has as "user".'

export interface User {
  project: Project
  userId: string
  /** Undefined if the user was given by id, and the cloud could not look them up. */
  email?: string
  /** False if neither the cloud nor any connection knows this id. */
  isKnown: boolean
  /** The user's owner key under each id that the project has had. */
  owners: Owner[]
}

/** Finds the user with this email or id, in the chosen project or in all projects. */
export async function findUser(installation: Installation, name: string, projectName?: string): Promise<User> {
  const projects = chosenProjects(installation.projects, projectName)
  if (projects.length === 0) throw new SetupError("No project is configured. Give the project's key in --project.")
  const lookUp = name.includes('@') ? byEmail : byId
  const found = (await Promise.all(projects.map((project) => lookUp(installation, project, name)))).flat()
  const known = found.filter(({ isKnown }) => isKnown)
  const [user, ...others] = known.length > 0 ? known : found
  if (!user) {
    throw new Refusal(`The cloud knows no user with that email. Was it deleted? ${USE_THE_ID}`, exitCodes.noSuchUser)
  }
  if (others.length === 0) return user
  const aliases = [user, ...others].map(({ project }) => project.id).join(', ')
  throw new SetupError(`That user could be in several projects. Name one in --project: ${aliases}.`)
}

/** Returns a function that names a device by its label and uuid. Without the cloud, it gives only the uuid. */
export async function deviceNamesOf(
  { cloud }: Installation,
  { project, userId }: User,
): Promise<(uuid: string) => string> {
  const devices = await cloud
    .project(project.apiKey, { signal: AbortSignal.timeout(OPTIONAL_READ_MS) })
    .devices(userId)
    .catch(() => [])
  const labels = new Map(devices.map(({ uuid, label }) => [uuid, label]))
  return (uuid) => (labels.has(uuid) ? `${JSON.stringify(labels.get(uuid))} (${uuid})` : uuid)
}

async function byEmail(installation: Installation, project: Project, email: string): Promise<User[]> {
  const cloud = installation.cloud.project(project.apiKey)
  try {
    const userId = await cloud.findUserId(email)
    if (userId) return [{ project, userId, email, isKnown: true, owners: ownersOf(installation, project, userId) }]
    // The cloud gives the same answer for a wrong key as for an unknown email.
    if (await cloud.acceptsKey()) return []
  } catch (error) {
    if (!(error instanceof CloudError)) throw error
    throw new SetupError(`The email could not be looked up. ${error.message} ${USE_THE_ID}`)
  }
  throw new SetupError(`The cloud rejects the key of "${project.id}". ${REJECTED_KEY_ADVICE} Or: ${USE_THE_ID}`)
}

async function byId(installation: Installation, project: Project, userId: string): Promise<User[]> {
  const { cloud, connections } = installation
  const owners = ownersOf(installation, project, userId)
  const [record, ...lists] = await Promise.all([
    cloud
      .project(project.apiKey, { signal: AbortSignal.timeout(OPTIONAL_READ_MS) })
      .user(userId)
      .catch(() => undefined),
    ...owners.map(({ projectId }) => connections.list(projectId, userId)),
  ])
  const isKnown = record !== undefined || lists.flat().length > 0
  return [{ project, userId, email: asText(record?.email), isKnown, owners }]
}

function ownersOf({ projects }: Installation, project: Project, userId: string): Owner[] {
  return projects.idsOf(project).map((projectId) => ({ projectId, userId }))
}
