import { now } from '../../base/clock.js'
import { asGatewayError } from '../../base/errors.js'
import type { CallContext } from '../call-context.js'
import { isInPerson } from '../choices/in-person.js'
import { nameOf } from '../devices/appliances.js'
import { ownerOf } from '../owner.js'
import type { ActionSummary } from './action-summary.js'
import { wasSent, type ActivityTarget, type NewEntry } from './entry.js'
import { withPlace } from './targets.js'

const UNDOABLE: ActionSummary['kind'][] = ['change', 'direct', 'scene']
const EDITS: ActionSummary['kind'][] = ['update', 'delete']

/** Does an assistant's write, and then records it: in the activity, and for `undo` if it is a command or a scene. */
export async function recorded<Result>(
  context: CallContext,
  action: ActionSummary,
  write: () => Promise<Result>,
  { commandId, ...details }: Pick<NewEntry, 'durationMs'> & { commandId?: string } = {},
): Promise<Result> {
  const { caller, records, inventory, callResults, changed } = context
  const at = now()
  // After an edit, the lists no longer say where the device was, or that it was a door.
  const layoutBefore = EDITS.includes(action.kind) ? await inventory.layout('recent').catch(() => undefined) : undefined
  // A tool may write more than once in a call.
  const [resultsBefore, settingsBefore] = [callResults.length, changed.length]
  let outcome = 'ok'
  try {
    return await write()
  } catch (error) {
    outcome = asGatewayError(error).code
    throw error
  } finally {
    const targets = callResults.slice(resultsBefore).map((target) => withPlace(target, layoutBefore))
    const settings = changed.slice(settingsBefore)
    const canBeUndone = UNDOABLE.includes(action.kind) && (settings.length > 0 || targets.some(wasSent))
    await Promise.all([
      targets.length > 0 && recordActivity(context, { at, by: 'assistant', ...details, action, outcome, targets }),
      canBeUndone && records.lastChanges.note(ownerOf(caller), { settings, commandId }).catch(records.onError),
    ])
  }
}

/** Adds an entry to the caller's activity. It never throws, since the command that it tells of has been sent. */
export async function recordActivity(context: CallContext, entry: NewEntry): Promise<void> {
  const { caller, records } = context
  const { at = now() } = entry
  const by = entry.by === 'assistant' && isInPerson(caller) ? 'householder' : entry.by
  try {
    const [client, targets] = await Promise.all([
      by === 'householder' ? undefined : (entry.client ?? clientNameOf(context)),
      withHomes(context, entry),
    ])
    await records.activity.add(ownerOf(caller), { ...entry, at, by, client, targets })
  } catch (error) {
    records.onError(error)
  }
}

/** An entry without the assistant's name is better than none. */
function clientNameOf({ caller, records }: CallContext): Promise<string | undefined> {
  return records.clientNameOf(caller.connectionId).catch(() => undefined)
}

/** The call has read the lists that it needs for this already, so the cloud is not asked again. */
async function withHomes({ inventory }: CallContext, { by, targets }: NewEntry): Promise<ActivityTarget[]> {
  const isBare = ({ locationId, scene }: ActivityTarget): boolean => !locationId && !scene
  const layout = targets.some(isBare) ? await inventory.lastSeen().catch(() => undefined) : undefined
  const placed = targets.map((target) => withPlace(target, layout))
  if (!placed.some(({ locationId }) => locationId)) return placed

  // A run spends no request on a name. Without one, the entry gets its home's name when it is read.
  const homes =
    by === 'assistant'
      ? await inventory.places('locations', 'recent').catch(() => undefined)
      : inventory.lastSeenLocations()
  return placed.map(({ locationId = '', ...target }) => {
    const home = homes?.get(locationId)
    return home ? { ...target, home: nameOf(home) } : target
  })
}
