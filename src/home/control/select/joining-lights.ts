import type { ChosenBy } from './chosen-by.js'
import type { Part } from './stored-targets.js'

/** The place whose lights a stored command means. A lamp that is added there later joins the command. */
export interface JoiningLights {
  locationId: string
  /** Absent for the whole home. */
  roomIds?: string[]
  chosenBy: ChosenBy
  /** The lights that were excepted or taken out. */
  except: Part[]
  exceptRoomIds: string[]
}
