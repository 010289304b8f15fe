import type { ControlRequest } from '../home/control/control-home.js'
import type { ControlResult, PlannedCommand, Progress } from '../home/control/order.js'
import type { SimpleAction } from '../home/control/plan/simple-actions.js'
import type { Command } from '../rogo/attributes.js'
import { noteOf } from './answers/notes.js'
import type { ScheduleRow } from './answers/schedule-row.js'
import { control, type ControlAnswer } from './commands/control.js'
import {
  activateScene,
  listScenes,
  type SceneAnswer,
  type SceneOrRoutine,
  type SceneRequest,
} from './commands/scenes.js'
import { sendNow } from './commands/send-now.js'
import { undo } from './commands/undo.js'
import type { Call } from './dependencies.js'
import type { AskedRoutine, AskedTiming } from './requests/asked.js'
import { cancel, type Cancelled } from './requests/cancel.js'
import type { CancelRequest } from './requests/remove-schedules.js'
import { list, type ListRequest, type ScheduleList } from './requests/list.js'
import { saveRoutine } from './requests/save-routine.js'
import type { Saved } from './requests/save.js'
import { update, type UpdatedSchedules } from './requests/update.js'
import type { UpdateRequest } from './requests/update-request.js'

/** One user's schedules, for one call. Every command passes here, since any of them may end or outlast a timer. */
export class ScheduleService {
  readonly #call: Call

  constructor(call: Call) {
    this.#call = call
  }

  /** Takes what `control_home` takes. */
  control(asked: ControlRequest & AskedTiming, progress?: Progress): Promise<ControlAnswer> {
    return control(this.#call, asked, progress)
  }

  /** Sends one attribute in raw units. */
  async command(
    uuid: string,
    elementIds: readonly number[],
    command: Command,
    progress?: Progress,
  ): Promise<ControlResult> {
    return this.#send(await this.#call.home.commands.planRaw(uuid, elementIds, command), progress)
  }

  /** Changes one setting of one device, and no other. */
  async act(uuid: string, action: SimpleAction, progress?: Progress): Promise<ControlResult> {
    return this.#send(await this.#call.home.commands.planSimple(uuid, action), progress)
  }

  scenes(location?: string): Promise<SceneOrRoutine[]> {
    return listScenes(this.#call, location)
  }

  activateScene(request: SceneRequest): Promise<SceneAnswer> {
    return activateScene(this.#call, request)
  }

  /** Puts back what the user's last command, scene or routine changed. */
  undo(progress?: Progress): Promise<ControlResult> {
    return undo(this.#call, progress)
  }

  saveRoutine(asked: AskedRoutine & { name: string }): Promise<Saved> {
    return saveRoutine(this.#call, asked)
  }

  list(request: ListRequest = {}): Promise<ScheduleList> {
    return list(this.#call, request)
  }

  /** @deprecated Use `list`. */
  async pending(): Promise<ScheduleRow[]> {
    return (await this.list()).schedules
  }

  update(request: UpdateRequest): Promise<UpdatedSchedules> {
    return update(this.#call, request)
  }

  cancel(request: CancelRequest): Promise<Cancelled> {
    return cancel(this.#call, request)
  }

  async #send(planned: PlannedCommand, progress: Progress | undefined): Promise<ControlResult> {
    const { result, note: aboutTimers } = await sendNow(this.#call, planned, { progress })
    const note = noteOf(aboutTimers, result.note)
    return { ...result, ...(note && { note }) }
  }
}
