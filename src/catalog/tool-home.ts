import type { ControlRequest } from '../home/control/control-home.js'
import type { ControlResult, Progress } from '../home/control/order.js'
import type { Home } from '../home/home.js'
import type { SceneRow } from '../home/scenes/scenes.js'
import type { ScheduleService } from '../schedules/service.js'

/** A home as a handler gets it. Its commands go by way of the schedules, so that an "off" also ends a timer. */
export type ToolHome = Home &
  Pick<ScheduleService, 'command' | 'act' | 'undo'> & {
    /** Changes what a person names, in plain units. */
    control(request: ControlRequest, progress?: Progress): Promise<ControlResult>
    activateScene(scene: string, location?: string): Promise<SceneRow>
  }

export function withCommands(home: Home, schedules: ScheduleService): ToolHome {
  const commands: Omit<ToolHome, keyof Home> = {
    control: (request, progress) => schedules.control(request, progress),
    command: (...args) => schedules.command(...args),
    act: (...args) => schedules.act(...args),
    undo: (progress) => schedules.undo(progress),
    activateScene: (scene, location) => schedules.activateScene({ scene, location }),
  }
  return Object.assign(home, commands)
}
