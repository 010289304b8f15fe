const MINUTE = 60
const HOUR = 60 * MINUTE
const DAY = 24 * HOUR

/** In seconds. */
export const lifetimes = {
  loginPage: 30 * MINUTE,
  authorizationCode: 5 * MINUTE,
  /** From the login until the client collects its tokens. */
  pendingConnection: 10 * MINUTE,
  idleConnection: 90 * DAY,
  /** How long the gateway remembers that a person ended a connection. A routine may not look for a year. */
  revocation: 400 * DAY,
  /** Clients refresh from several processes at once, and retry when an answer is lost. */
  refreshGrace: 2 * MINUTE,
  unusedRegistration: 7 * DAY,
  /** Any request can name a new document, so one that no login follows is soon forgotten. */
  unusedDocument: HOUR,
  /** How long a client's public keys are trusted while their host does not answer. */
  clientKeys: 7 * DAY,
  knownAddress: 30 * DAY,
}
