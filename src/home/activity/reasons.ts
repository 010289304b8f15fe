import { quote } from '../answers/error-messages.js'
import type { Reason, ReasonCode } from './entry.js'

const REASONS: Record<ReasonCode, (device: string) => string> = {
  conditionFalse: (device) => `The condition on ${device} was false.`,
  conditionUnknown: (device) => `The state of ${device} was unknown.`,
  untilHolds: () => 'What should end it was already true.',
  skipRequested: () => 'The user asked to skip this run.',
  pastItsEnd: () => 'It would have started after its own end.',
  timePassed: () => "A step's clock time had passed when the run began, so that step was left out.",
  changedByHand: (device) => `A person changed ${device}.`,
  deviceUnavailable: (device) => `It needs ${device}, which it can no longer use.`,
  connectionEnded: () => 'The connection that set it has ended, or may only view.',
  loop: () => 'Routines kept setting each other off.',
}

/** Why a run was skipped or stopped, for an assistant. */
export function reasonInWords({ code, device }: Reason): string {
  return REASONS[code](device ? quote(device.name) : 'a device')
}
