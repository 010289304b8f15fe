import type { CallContext } from '../../call-context.js'
import { plannedCommand } from '../planned-command.js'
import type { PlannedCommand } from '../order.js'
import { StoredDevices } from '../select/stored-devices.js'
import { knownAlready, lockAndRead } from '../send/lock-and-read.js'
import { nothingToUndo } from './last-change.js'
import { putBackRequest, type Restorable } from './restore.js'

/** Plans to put back the settings that still have the value that was set. No door opens. */
export async function planUndo(context: CallContext, settings: readonly Restorable[]): Promise<PlannedCommand> {
  const layout = await context.inventory.layout('fresh')
  const request = putBackRequest(settings, new StoredDevices(layout.view, layout), {})
  const { appliances } = request
  if (appliances.length === 0) throw nothingToUndo('The devices of the last command are no longer there.')
  return lockAndRead(
    context,
    knownAlready(appliances),
    () => ({ commanded: appliances }),
    (locked) => plannedCommand(context, locked, { ...request, action: { kind: 'undo' } }, { unattended: true }),
  )
}
