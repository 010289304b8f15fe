import type { Command } from '../rogo/attributes.js'
import type { NewEntry } from './activity/entry.js'
import { recorded } from './activity/record-activity.js'
import type { CallContext } from './call-context.js'
import { planRawCommand, planSimpleAction } from './control/control-device.js'
import { planControl, type ControlRequest, type PlannedControl } from './control/control-home.js'
import type { CommandOptions, PlannedCommand, Progress } from './control/order.js'
import type { SimpleAction } from './control/plan/simple-actions.js'
import type { Change, LastChange } from './control/undo/last-change.js'
import type { Restorable } from './control/undo/restore.js'
import { planUndo } from './control/undo/undo.js'
import { withChoicesUrl } from './names/name-not-found.js'
import { ownerOf } from './owner.js'
import { planScene, type PlannedScene } from './scenes/activate.js'
import { readScenes, type KnownScenes } from './scenes/scenes.js'

interface SendOptions extends Pick<NewEntry, 'durationMs'> {
  /** Lets `undo` find the holds that the command changed. */
  commandId?: string
  progress?: Progress
}

/**
 * The way to change a home: plan a command, then send the plan. Between the two its devices are locked, and the caller
 * can store what must be stored first, such as the end of a duration.
 */
export class Commands {
  readonly #context: CallContext

  constructor(context: CallContext) {
    this.#context = context
  }

  /** Plans a change, in plain units, for the devices that a person names. */
  planControl(request: ControlRequest, options: CommandOptions = {}): Promise<PlannedControl> {
    return withChoicesUrl(this.#context, planControl(this.#context, request, options))
  }

  /** Plans a command for one attribute, in raw units. */
  planRaw(uuid: string, elementIds: readonly number[], command: Command): Promise<PlannedCommand> {
    return planRawCommand(this.#context, uuid, elementIds, command)
  }

  /** Plans a change to one setting of one device, and to no other setting. */
  planSimple(uuid: string, action: SimpleAction): Promise<PlannedCommand> {
    return planSimpleAction(this.#context, uuid, action)
  }

  readScenes(location?: string): Promise<KnownScenes> {
    return readScenes(this.#context, location)
  }

  planScene(text: string, scenes: KnownScenes, options: CommandOptions = {}): Promise<PlannedScene> {
    return planScene(this.#context, text, scenes, options)
  }

  planUndo(settings: readonly Restorable[]): Promise<PlannedCommand> {
    return planUndo(this.#context, settings)
  }

  /** Sends a planned command, and records it in the activity and for `undo`. */
  send<Result>(command: PlannedCommand<Result>, { progress, ...details }: SendOptions): Promise<Result> {
    return recorded(this.#context, command.action, () => command.send(progress), details)
  }

  /** The change that `undo` would put back. Throws if there is none. */
  lastChange(): Promise<LastChange> {
    return this.#context.records.lastChanges.toUndo(ownerOf(this.#context.caller))
  }

  /** Stores the user's last change for `undo`. Without `change`, nothing is left to undo. Never rejects. */
  noteChange(change?: Change): Promise<void> {
    const { records, caller } = this.#context
    const owner = ownerOf(caller)
    return (change ? records.lastChanges.note(owner, change) : records.lastChanges.forget(owner)).catch(records.onError)
  }

  /** Adds a later step of a routine to its run, if that run is still the user's last request. It never rejects. */
  extendChange(change: LastChange): Promise<void> {
    const { records, caller } = this.#context
    return records.lastChanges.extend(ownerOf(caller), change).catch(records.onError)
  }
}
