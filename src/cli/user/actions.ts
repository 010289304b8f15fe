import type { Connection } from '../../oauth/connection.js'
import { scanRecords, type FoundRecord } from '../../store/scan-records.js'
import type { Installation } from '../operator/installation.js'
import { counted, exitCodes, Refusal, type Report, type Terminal } from '../operator/terminal.js'
import { deviceNamesOf, type User } from './find-user.js'
import { storedDataKinds } from './stored-data.js'
import { namesUser, UserRecords } from './find-records.js'

export interface UserTask {
  installation: Installation
  user: User
  terminal: Terminal
  /** True if the operator passed `--yes`. */
  isConfirmed: boolean
}

const identity = ({ project, userId, email }: User): object => ({ project: project.id, userId, email })

function titleOf({ project, userId, email }: User): string {
  return `${email ? `${email} (${userId})` : userId} in the project "${project.id}"`
}

function nobody(): Refusal {
  return new Refusal('Nothing was found for that user id. Check the id and --project.', exitCodes.noSuchUser)
}

export async function show({ installation, user }: UserTask): Promise<Report> {
  const data: Record<string, unknown> = { ...identity(user) }
  const lines = [titleOf(user)]
  const nameOf = await deviceNamesOf(installation, user)
  let total = 0
  for (const kind of storedDataKinds) {
    const items = (await Promise.all(user.owners.map((owner) => kind.list(installation, owner, nameOf)))).flat()
    data[kind.name] = items.map((one) => one.data)
    lines.push('', `${kind.title}: ${items.length || 'none'}`, ...items.map(({ line }) => `  ${line}`))
    total += items.length
  }
  if (total === 0 && !user.isKnown) throw nobody()
  return { data, lines }
}

export async function disconnect(task: UserTask): Promise<Report> {
  const { user } = task
  const { length: ended } = await signOut(task)
  if (ended === 0 && !user.isKnown) throw nobody()
  return {
    data: { ...identity(user), endedConnections: ended },
    lines: [`Ended ${counted(ended, 'connection')} of ${titleOf(user)}. Their password still lets them connect again.`],
  }
}

/** Ends the user's connections and account sessions. Returns the ids of those connections. */
async function signOut({ installation, user, terminal }: UserTask): Promise<string[]> {
  const { store, connections } = installation
  const lists = await Promise.all(user.owners.map(({ projectId, userId }) => connections.list(projectId, userId)))
  const ended = lists.flat().map(({ id }) => id)
  await Promise.all(ended.map((id) => connections.revoke(id)))

  // Older releases keep no index of unfinished sign-ins and account sessions, so this searches the store for them.
  let read = 0
  async function* unlisted(prefix: string): AsyncIterable<FoundRecord> {
    for await (const batch of scanRecords(installation, prefix)) {
      yield* batch.filter(({ record }) => namesUser(record, user))
      terminal.progress(`Looking for unfinished sign-ins: ${counted((read += batch.length), 'record')} read`)
    }
  }
  for await (const { key } of unlisted('oauth:account-session:')) await store.delete(key)
  for await (const { record } of unlisted('oauth:connection:')) {
    const { id } = record as Connection
    await connections.revoke(id)
    ended.push(id)
  }
  return ended
}

export async function erase(task: UserTask): Promise<Report> {
  const { installation, user, terminal, isConfirmed } = task
  const question = `Erase all that this gateway keeps of ${titleOf(user)}? This cannot be undone.`
  if (!isConfirmed && !(await terminal.confirm(question))) {
    throw new Refusal('Nothing was erased. Answer yes, or pass --yes.', exitCodes.notConfirmed)
  }

  // Sign the user out first, so that they cannot write new records while the search runs.
  const ended = await signOut(task)
  for (const kind of storedDataKinds) for (const owner of user.owners) await kind.beforeErase?.(installation, owner)

  const progress = (step: string) => (read: number) => terminal.progress(`${step}: ${counted(read, 'key')} read`)
  const records = new UserRecords(installation, user, ended)
  await records.search(progress('Searching'))
  const deleted = await records.erase(progress('Erasing'))

  if (deleted + ended.length === 0 && !user.isKnown) throw nobody()
  return {
    data: { ...identity(user), erased: true },
    lines: [`Erased ${titleOf(user)}.`, 'This did not change your logs, your backups or their account in the cloud.'],
  }
}
