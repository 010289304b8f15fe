/** Where Rogo's specification leaves the behaviour open, the simulator can act out each reading. */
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
  /** Puts entries that are no records in every list. */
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
