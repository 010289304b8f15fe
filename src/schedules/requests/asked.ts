import { STDIO_CLIENT_ID, type Caller } from '../../base/caller.js'
import { GatewayError } from '../../base/errors.js'
import type { AskedChanges } from '../../home/control/plan/changes.js'
import type { Targets } from '../../home/control/select/select.js'
import type { Call } from '../dependencies.js'
import type { Author } from '../model/routine.js'
import type { AskedTimes } from '../time/index.js'

// The arguments about routines, as an assistant wrote them.

export interface AskedCondition {
  device: string
  state: string
  for?: string
}

export interface AskedStep extends Omit<Targets, 'location'>, AskedChanges {
  scene?: string
  notify?: string
  at?: string
  duration?: string
  transition?: string
}

export interface AskedRoutine extends AskedTimes {
  name?: string
  steps: AskedStep[]
  when?: AskedCondition[]
  if?: AskedCondition[]
  until?: AskedCondition[]
  location?: string
  dryRun?: boolean
}

/** The arguments about time that `control_home` and `activate_scene` take. */
export interface AskedTiming {
  at?: string
  duration?: string
  repeat?: string
  whenDevice?: string
  when?: string
}

const KEEPS_NOTHING =
  'Nothing was sent. Over stdio the gateway ends with its client and keeps nothing, so it cannot promise to act later. at, duration, when and routines need a gateway that is served over HTTP.'

export function requireLastingGateway({ clientId }: Caller): void {
  if (clientId === STDIO_CLIENT_ID) throw new GatewayError('invalid_arguments', KEEPS_NOTHING)
}

export async function authorOf({ caller: { connectionId, clientId }, home }: Call): Promise<Author> {
  return { connectionId, clientId, clientName: await home.unattended.clientName() }
}
