const MINUTE = 60
const HOUR = 60 * MINUTE
const DAY = 24 * HOUR

/** How long the OAuth server's records live, in seconds. */
export const lifetimes = {
  loginPage: 30 * MINUTE,
  authorizationCode: 5 * MINUTE,
  /** From the login until the client collects its tokens. */
  pendingConnection: 10 * MINUTE,
  idleConnection: 90 * DAY,
  /** How long the gateway remembers that a person ended a connection. Its routines may not check for up to a year. */
  revocation: 400 * DAY,
  /** How long a replaced refresh token still works. Clients refresh in parallel, and retry when an answer is lost. */
  refreshGrace: 2 * MINUTE,
  unusedRegistration: 7 * DAY,
  /** Anyone can make the gateway store a client's document, so one that nobody signs in through is soon forgotten. */
  unusedDocument: HOUR,
  /** How long a client's public keys are trusted while their host does not answer. */
  clientKeys: 7 * DAY,
  knownAddress: 30 * DAY,
}
