import { asGatewayError } from '../../base/errors.js'
import type { CallContext } from '../call-context.js'
import type { CallResult } from './call-results.js'
import { ownerOf } from '../owner.js'
import type { Activity } from './activity-log.js'
import type { ActionSummary } from './action-summary.js'

const UNDOABLE: ActionSummary['kind'][] = ['change', 'direct', 'scene']
const LEFT_THE_GATEWAY = ['confirmed', 'already', 'unconfirmed', 'sent']

/** Does an assistant's write, and then records it: in the activity, and for `undo` if it is a command or a scene. */
export async function recorded<Result>(
  context: CallContext,
  deed: ActionSummary,
  write: () => Promise<Result>,
): Promise<Result> {
  const { caller, records, callResults, changed } = context
  // A tool may write more than once in a call.
  const [entriesBefore, settingsBefore] = [callResults.length, changed.length]
  let outcome = 'ok'
  try {
    return await write()
  } catch (error) {
    outcome = asGatewayError(error).code
    throw error
  } finally {
    const [targets, settings] = [callResults.slice(entriesBefore), changed.slice(settingsBefore)]
    const wasSent = settings.length > 0 || targets.some(({ status }) => LEFT_THE_GATEWAY.includes(status))
    await Promise.all([
      targets.length > 0 && noteActivity(context, { by: 'assistant', deed, outcome, targets }),
      UNDOABLE.includes(deed.kind) &&
        wasSent &&
        records.lastChanges.note(ownerOf(caller), { settings }).catch(records.onError),
    ])
  }
}

export async function noteActivity(
  { caller, records }: CallContext,
  entry: Omit<Activity, 'at' | 'more'>,
): Promise<void> {
  try {
    const client = entry.client ?? (await records.clientNameOf(caller.connectionId))
    await records.activity.add(ownerOf(caller), { ...entry, client })
  } catch (error) {
    records.onError(error)
  }
}

/** Without what the householder has hidden since, and without the entries that were only about that. */
export async function visibleActivity({ caller, records, inventory }: CallContext): Promise<Activity[]> {
  const [entries, choices] = await Promise.all([records.activity.read(ownerOf(caller)), inventory.choices()])
  const hidden = [...choices].filter(([, { access }]) => access === 'hidden').map(([address]) => address)
  if (hidden.length === 0) return entries

  const { devices } = await inventory.view('recent')
  const isHidden = ({ uuid, element }: CallResult): boolean =>
    hidden.some(
      (address) =>
        address === `${uuid}:${element}` ||
        (address.split(':')[0] === uuid && (address === uuid || !devices.has(uuid))),
    )
  return entries.flatMap((entry) => {
    const targets = entry.targets.filter((target) => !isHidden(target))
    return targets.length > 0 || entry.targets.length === 0 ? [{ ...entry, targets }] : []
  })
}
