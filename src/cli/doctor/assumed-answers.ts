import { isRecord } from '../../base/json.js'
import { decodeDeviceState } from '../../rogo/decode-state.js'
import { asNumber, asText, recordsIn } from '../../rogo/fields.js'
import type { Answer } from '../../rogo/request.js'
import { counted } from '../operator/terminal.js'
import { differs, holds, notSeen, ofEach, type Assumptions, type Verdict } from './verdict.js'

const NEEDS_DEVICE = 'Try a household with a device that has reported.'

/** The form in which an answer says "nothing found", or undefined if it says something else. */
export function formOfNothingFound({ outcome, body }: Answer): string | undefined {
  if (outcome !== 'ok') return outcome === 'not_found' ? '404' : undefined
  if (body === undefined) return 'an empty body'
  return ['null', '{}', '[]'].find((text) => text === JSON.stringify(body))
}

const hasVerdict = ({ outcome }: Answer): boolean => ['ok', 'not_found', 'refused'].includes(outcome)
const readFailed = (): Verdict => notSeen('The read for this check failed.', 'Run this again.')

/** The assumptions about how the cloud answers. */
export const assumedAnswers: Assumptions = {
  'The shape of error bodies'({ unknownDevice, answers }) {
    const all = [unknownDevice, ...Object.values(answers)]
    if (all.some(({ body }) => isRecord(body) && ('statusCode' in body || 'error' in body))) {
      return differs(
        'An error came with an HTTP status that means success.',
        'The gateway may take a failed command for a sent one.',
      )
    }
    const failed = all.some(({ outcome }) => outcome === 'not_found' || outcome === 'refused')
    return failed ? holds('An error came with its own status.') : notSeen('No read was refused.', 'Nothing to do.')
  },

  'A refused login: wrong password or wrong key'({ wrongKey }) {
    if (wrongKey === 'key_rejected') return holds('A made-up key gets 401 or 403.')
    if (!hasVerdict({ outcome: wrongKey })) return readFailed()
    return differs(
      'A made-up key does not get 401 or 403.',
      'A wrong key will pass here, and look like a wrong password.',
    )
  },

  'Whether a login needs a username': () =>
    notSeen('This check would need a password.', 'Sign in once. If a right password is refused, this may be why.'),

  'An unknown id, or a device that never reported'({ unknownDevice }) {
    const way = formOfNothingFound(unknownDevice)
    if (way) return holds(`An unknown id gets ${way}.`)
    if (!hasVerdict(unknownDevice)) return readFailed()
    return differs('An unknown id gets some other answer.', 'Reading a device that never reported may fail.')
  },

  'Whether a read by uuid is limited to its user'({ underOtherUser }) {
    if (!underOtherUser) return notSeen('No devices here.', NEEDS_DEVICE)
    if (!hasVerdict(underOtherUser)) return readFailed()
    const record = recordsIn(underOtherUser.body).find(({ uuid }) => uuid)
    if (!record) return holds('It is limited.')
    return holds(
      `It is not limited, so the gateway checks ${record.userId ? "the record's owner" : "the user's list"}.`,
    )
  },

  'The wrapping of a state'({ oneState, states }) {
    if (!oneState || (formOfNothingFound(oneState.answer) && states.length === 0))
      return notSeen('No states here.', NEEDS_DEVICE)
    const { uuid, answer } = oneState
    if (!hasVerdict(answer)) return readFailed()
    if (!decodeDeviceState(answer.body, uuid) || states.length === 0) {
      return differs("A device's or a location's state cannot be read.", 'Commands may stay unconfirmed.')
    }
    const hasLevel = recordsIn(answer.body).some(({ state }) => isRecord(state) && uuid in state)
    return holds(
      `${Array.isArray(answer.body) ? 'A list' : 'An object'}, ${hasLevel ? 'with' : 'without'} the device level.`,
    )
  },

  'Whether PATCH takes a partial body or locationId': () =>
    notSeen(
      'This check would need a write.',
      'Rename a test device through an assistant: the answer says if that worked.',
    ),

  "Whether a connection's thingId is a mac or a uuid"({ answers, devices }) {
    const things = recordsIn(answers.thing_statuses.body).filter(({ type }) => !asText(type)?.startsWith('MOBILE'))
    const ids = new Set(things.flatMap(({ thingId }) => asText(thingId)?.toLowerCase() ?? []))
    if (ids.size === 0) return notSeen('No connection of a device is listed.', 'Try a household with a device online.')
    const forms = (['mac', 'uuid'] as const).filter((form) => devices.some((one) => ids.has(one[form].toLowerCase())))
    if (forms.length > 0) return holds(`It is a ${forms.join(' or a ')}.`)
    return differs(`No device matches the ${counted(ids.size, 'connection')}.`, 'Offline devices may go unnoticed.')
  },

  'The tokens': () =>
    notSeen('This check would need a password.', 'Connect an assistant, and see that it still works an hour later.'),

  'Whether a disabled user can sign in': ({ answers }) =>
    ofEach(recordsIn(answers.user.body), ({ userMode }) => [0, 1].includes(asNumber(userMode) ?? -1), {
      things: 'user records',
      claim: 'have a userMode of 0 or 1',
      consequence: 'Disabling a user may not shut them out.',
    }),

  'Odd records'({ answers: { locations, groups, devices, scenes } }) {
    const entries = [locations, groups, devices, scenes].flatMap(({ body }) =>
      Array.isArray(body) ? (body as unknown[]) : [],
    )
    return ofEach(entries, (entry) => isRecord(entry) && asText(entry.uuid) !== undefined, {
      things: 'list entries',
      claim: 'are records with an id',
      consequence: 'The others are skipped: see that no device is missing.',
    })
  },
}
