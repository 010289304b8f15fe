import { SCOPES } from '../base/caller.js'
import type { Homes } from '../home/homes.js'
import type { Connections } from '../oauth/connections.js'
import { lifetimes } from '../oauth/lifetimes.js'
import type { Projects } from '../projects/projects.js'
import type { ScheduleEngine } from '../schedules/engine.js'
import type { AskedRoutine } from '../schedules/requests/asked.js'
import { SealedRecords, type Storage } from '../store/sealed-records.js'
import { demoProjects } from './accounts.js'
import type { DemoUser } from './user.js'

const HANOI = { latitude: 21.03, longitude: 105.85 }

/** `/help` gives each as an example. They change no device that its other examples name. */
export const demoRoutines = {
  sleep: {
    name: 'Điều hoà ban đêm',
    at: '22:00',
    repeat: 'daily',
    steps: [
      { devices: ['Điều hoà phòng ngủ'], power: 'on', temperature: 26 },
      { at: '01:00', devices: ['Điều hoà phòng ngủ'], temperature: 28 },
      { at: '05:00', devices: ['Điều hoà phòng ngủ'], power: 'off' },
    ],
  },
  dusk: {
    name: 'Hoàng hôn',
    at: 'sunset',
    repeat: 'daily',
    steps: [{ devices: ['Đèn ngủ'], brightness: 30, duration: 'until 22:30' }],
  },
  doorLeftOpen: {
    name: 'Nhắc đóng cửa',
    when: [{ device: 'Cảm biến cửa', state: 'contact=open', for: '5m' }],
    steps: [{ notify: 'Cửa đã mở 5 phút.' }],
  },
  reading: { name: 'Đọc sách', steps: [{ devices: ['Đèn cây'], brightness: 90 }] },
} satisfies Record<string, AskedRoutine & { name: string }>

interface Gateway extends Storage {
  baseUrl: string
  projects: Projects
  connections: Connections
  homes: Homes
  schedules: ScheduleEngine
}

/** Gives the demo home its routines, once for each store. What a visitor deletes stays deleted. */
export async function addDemoRoutines(gateway: Gateway, user: DemoUser): Promise<void> {
  const { projects, connections, homes, schedules } = gateway
  const { userId } = user
  const project = projects.all.find(({ apiKey }) => apiKey === demoProjects.demo.apiKey)
  if (!project || project.readOnly) return
  if (!(await new SealedRecords<true>(gateway, 'demo:routines').create(userId, true))) return

  // A routine runs only for a live connection. This one has no tokens, so nobody can call through it.
  const grant = { userId, clientId: 'demo', scopes: [...SCOPES], readOnly: false, allowUnlock: false }
  const connection = await connections.open(project, { ...grant, clientName: 'Demo', resource: gateway.baseUrl })
  await connections.keep({ ...connection, lifetime: lifetimes.idleConnection })
  const caller = { ...grant, project, connectionId: connection.id }

  if (!(await homes.of(caller).clock('fresh')).place)
    await homes.inPerson(caller).householder.chooseClock(user.locations[0]!.uuid, { place: HANOI })
  for (const routine of Object.values(demoRoutines)) await schedules.of(caller, homes.of(caller)).saveRoutine(routine)
}
