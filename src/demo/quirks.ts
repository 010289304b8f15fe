/** Rogo's specification leaves some behaviour open. These switches let the simulator try each possibility. */
export interface Quirks {
  /** The answer for an unknown id, or for the state of a device that never reported. */
  missing: '404' | 'empty' | 'null' | '{}' | '[]'
  errorBody: 'message' | 'message-list' | 'none'
  stateAsList: boolean
  stateWithoutDeviceLevel: boolean
  readsLimitedToUser: boolean
  patch: 'partial' | 'ignores-location' | 'needs-full-body'
  thingId: 'mac' | 'uuid'
  /** Each refresh gives a new token and voids the old one. */
  rotateRefreshTokens: boolean
  expiresInAsText: boolean
  userIdClaim: 'user_id' | 'sub'
  /** Adds entries that are not valid records to every list. */
  junkInLists: boolean
}

export const defaultQuirks: Readonly<Quirks> = {
  missing: '404',
  errorBody: 'message',
  stateAsList: false,
  stateWithoutDeviceLevel: false,
  readsLimitedToUser: false,
  patch: 'partial',
  thingId: 'mac',
  rotateRefreshTokens: false,
  expiresInAsText: false,
  userIdClaim: 'user_id',
  junkInLists: false,
}
