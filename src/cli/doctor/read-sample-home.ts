import pLimit from 'p-limit'
import type { RogoClient } from '../../rogo/client.js'
import { CloudError } from '../../rogo/cloud-error.js'
import { decodeDevice, decodeLocation } from '../../rogo/decode-records.js'
import { decodeState } from '../../rogo/decode-state.js'
import { recordsIn } from '../../rogo/fields.js'
import { pathSegment } from '../../rogo/path-segment.js'
import type { AttributeValues, Device, DeviceState } from '../../rogo/records.js'
import type { Answer, Operation, Outcome } from '../../rogo/request.js'

const NOBODY = '0'.repeat(28)
const NO_DEVICE = '0'.repeat(24)
const NO_KEY = 'a-key-that-nobody-was-given'
const PARALLEL_READS = 4

/** The lists that `doctor` reads. The gateway cannot show a home without those that are marked `isNeeded`. */
export const lists = {
  user: { path: '/user', isNeeded: true },
  locations: { path: '/location', isNeeded: true },
  groups: { path: '/group', isNeeded: true },
  devices: { path: '/device', isNeeded: true },
  thing_statuses: { path: '/thing-status', isNeeded: false },
  scenes: { path: '/smart', isNeeded: false },
  scene_commands: { path: '/smartcmd', isNeeded: false },
  schedules: { path: '/smartschedule', isNeeded: false },
  triggers: { path: '/smarttrigger', isNeeded: false },
} satisfies Partial<Record<Operation, object>>
export type ListName = keyof typeof lists

/** The cloud's raw answers about one household, including their secret fields. */
export interface Evidence {
  answers: Record<ListName, Answer>
  locationStates: Answer[]
  devices: Device[]
  states: DeviceState[]
  /** The state of every element. */
  elements: AttributeValues[]
  unknownDevice: Answer
  wrongKey: Outcome
  /** The answer when one of the household's devices is requested with a made-up user id. */
  underOtherUser?: Answer
  oneState?: { uuid: string; answer: Answer }
}

/**
 * Reads the household with GET requests only. If a read fails, its outcome is kept, so that the other checks can still
 * run.
 */
export async function gatherEvidence(client: RogoClient, apiKey: string, userId: string): Promise<Evidence> {
  const limit = pLimit(PARALLEL_READS)
  const read = (operation: Operation, path: string, key = apiKey): Promise<Answer> =>
    limit(() => client.project(key).undecoded(operation, path).catch(asAnswer))
  const user = pathSegment(userId)

  const entries = Object.entries(lists).map(async ([name, { path }]) => [
    name,
    await read(name as ListName, `${path}/${user}`),
  ])
  const answers = Object.fromEntries(await Promise.all(entries)) as Evidence['answers']
  const devices = recordsIn(answers.devices.body).flatMap((record) => decodeDevice(record, userId) ?? [])
  const locations = recordsIn(answers.locations.body).flatMap((record) => decodeLocation(record) ?? [])
  const locationStates = await Promise.all(
    locations.map(({ uuid }) => read('location_states', `/state/${pathSegment(uuid)}`)),
  )
  const states = locationStates.flatMap(({ body }) => recordsIn(body)).flatMap((record) => decodeState(record) ?? [])
  const { uuid } = devices.find((device) => states.some(({ state }) => device.uuid in state)) ?? devices[0] ?? {}

  return {
    answers,
    locationStates,
    devices,
    states,
    elements: states.flatMap(({ state }) => Object.values(state).flatMap((elements) => Object.values(elements))),
    unknownDevice: await read('device', `/device/${user}/${NO_DEVICE}`),
    wrongKey: (await read('user', `/user/${NOBODY}`, NO_KEY)).outcome,
    ...(uuid && {
      underOtherUser: await read('device', `/device/${NOBODY}/${pathSegment(uuid)}`),
      oneState: { uuid, answer: await read('device_state', `/state/devId/${pathSegment(uuid)}`) },
    }),
  }
}

function asAnswer(error: unknown): Answer {
  if (!(error instanceof CloudError)) throw error
  return { outcome: error.fault }
}
