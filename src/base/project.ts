import type { Place } from './home-time.js'

/** A tenant of the cloud. */
export interface Project {
  /** The project's alias, or a keyed hash of its key if it has no alias. The id is not secret. */
  id: string
  /** False if the project has no alias. Each of its connections must then store the project key, sealed. */
  configured: boolean
  /** The project key, which controls every home. Never print it, log it or store it unsealed. */
  apiKey: string
  name?: string
  logoUrl?: string
  accentColor?: string
  readOnly?: boolean
  /**
   * The default zone and place for the project's homes. They come from the projects file, or else from the settings.
   */
  timeZone?: string
  place?: Place
}
