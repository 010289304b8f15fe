import type { Place } from './home-time.js'

/** A tenant of the cloud. */
export interface Project {
  /** The alias, or a keyed hash for a project known only by its key. Safe to log, store and put in a token. */
  id: string
  /** False for a project known only by its key, which a connection must then keep, sealed. */
  configured: boolean
  /** An administrator's secret: never print, log or store it in the clear. */
  apiKey: string
  name?: string
  logoUrl?: string
  accentColor?: string
  readOnly?: boolean
  /** For its homes that have none: the project's own, or else the gateway's. */
  timeZone?: string
  place?: Place
}
