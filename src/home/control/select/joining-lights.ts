import type { ChosenBy } from './chosen-by.js'

/** The place whose lights a stored command means. A lamp that is added there later joins the command. */
export interface JoiningLights {
  locationId: string
  /** Absent for the whole home. */
  roomIds?: string[]
  /** How the lights of that place were chosen. */
  chosenBy: ChosenBy
}
