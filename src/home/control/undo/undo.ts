import type { Appliance } from '../../devices/appliances.js'
import type { ControlResult, CommandOptions } from '../order.js'
import { isChange, restore } from './restore.js'
import type { CallContext } from '../../call-context.js'
import { ownerOf } from '../../owner.js'
import { nothingToUndo } from './last-change.js'

export async function undo(context: CallContext, options: CommandOptions): Promise<ControlResult> {
  const { caller, records, inventory } = context
  const changes = (await records.lastChanges.settingsToUndo(ownerOf(caller))).filter(isChange)
  if (changes.length === 0) throw nothingToUndo('The last command changed nothing that can be put back.')

  const layout = await inventory.layout('fresh')
  const ofDevice = (uuid: string): Appliance[] =>
    layout.lists.devices.has(uuid) ? layout.appliancesOf(layout.lists.devices.get(uuid)!) : []
  const isThere = changes.some(({ uuid, element }) =>
    ofDevice(uuid).some(({ elements }) => elements.some(({ id }) => id === element)),
  )
  if (!isThere) throw nothingToUndo('The devices of the last command are no longer there.')

  const result = await restore(context, changes, ofDevice, options)
  // What did not go through can be tried again.
  if (result.results.every(({ status }) => !['unconfirmed', 'offline', 'failed'].includes(status)))
    await records.lastChanges.forget(ownerOf(caller)).catch(records.onError)
  return result
}
