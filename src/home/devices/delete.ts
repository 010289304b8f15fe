import { withCallResults } from '../activity/call-results.js'
import type { CallContext } from '../call-context.js'
import { nameOf } from './appliances.js'
import { announceEdit, editableDevice, keepDoorsGuarded } from './edit-rules.js'

export async function deleteDevice(context: CallContext, uuid: string): Promise<void> {
  const { cloud, caller, callResults } = context
  const device = await editableDevice(context, uuid)
  await keepDoorsGuarded(context, device, undefined)
  await withCallResults(callResults, [{ uuid, name: nameOf(device) }], 'deleted', () =>
    cloud.deleteDevice(caller.userId, uuid),
  ).finally(() => announceEdit(context))
}
