import type { FastifyInstance } from 'fastify'
import fp from 'fastify-plugin'
import { SCOPES } from '../src/base/caller.js'
import { demoProjects } from '../src/demo/accounts.js'
import type { DemoUser } from '../src/demo/user.js'
import { lifetimes } from '../src/oauth/lifetimes.js'
import { demoRoutines } from '../src/schedules/demo-routines.js'
import { SealedRecords } from '../src/store/sealed-records.js'

const HANOI = { latitude: 21.03, longitude: 105.85 }

export default fp(
  async (fastify) => {
    const user = fastify.demoCloud?.users.demo
    if (!user) return
    let adding: Promise<void> | undefined
    // Only a gateway that listens can keep routines. Over stdio the demo home has none.
    fastify.addHook('onListen', async () => {
      adding = addDemoRoutines(fastify, user)
      await adding
    })
    fastify.addHook('preClose', async () => void (await Promise.allSettled([adding])))
  },
  { name: 'demo-routines', dependencies: ['schedules'] },
)

/** Gives the demo home its routines, once for each store. What a visitor deletes stays deleted. */
export async function addDemoRoutines(fastify: FastifyInstance, user: DemoUser): Promise<void> {
  const { projects, connections, homes, schedules } = fastify
  const { userId } = user
  const project = projects.all.find(({ apiKey }) => apiKey === demoProjects.demo.apiKey)
  if (!project || project.readOnly) return
  if (!(await new SealedRecords<true>(fastify, 'demo:routines').create(userId, true))) return

  // A routine runs only for a live connection. This one has no tokens, so nobody can call through it.
  const grant = { userId, clientId: 'demo', scopes: [...SCOPES], readOnly: false, allowUnlock: false }
  const connection = await connections.open(project, { ...grant, clientName: 'Demo', resource: fastify.baseUrl })
  await connections.keep({ ...connection, lifetime: lifetimes.idleConnection })
  const caller = { ...grant, project, connectionId: connection.id }

  if (!(await homes.of(caller).clock('fresh')).place)
    await homes.inPerson(caller).householder.chooseClock(user.locations[0]!.uuid, { place: HANOI })
  for (const routine of Object.values(demoRoutines)) await schedules.of(caller, homes.of(caller)).saveRoutine(routine)
}
