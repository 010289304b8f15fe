import { READ_SCOPE, SCOPES, WRITE_SCOPE, type Caller } from '../../base/caller.js'
import { GatewayError } from '../../base/errors.js'
import type { Hooks, Item } from '../define.js'

export function writes(item: Item): boolean {
  return item.kind === 'tool' && item.effect !== 'read'
}

export function scopeOf(item: Item): string {
  return writes(item) ? WRITE_SCOPE : READ_SCOPE
}

type Obstacle = 'project' | 'connection' | 'scope'

/** What keeps a caller from using an item, if anything. Listing and calling both use this rule. */
export function obstacleTo(item: Item, caller: Caller): Obstacle | undefined {
  if (writes(item) && caller.project.readOnly) return 'project'
  if (writes(item) && caller.readOnly) return 'connection'
  return caller.scopes.includes(scopeOf(item)) ? undefined : 'scope'
}

export function refusalFor(obstacle: Obstacle): GatewayError {
  switch (obstacle) {
    case 'project':
      return new GatewayError('forbidden', 'Nothing was changed: the operator has made this project read-only.')
    case 'connection':
      return new GatewayError(
        'forbidden',
        'Nothing was changed: this connection is read-only, because the user ticked "View only". They can untick it on the /account page of this gateway, or start stdio without --read-only.',
      )
    case 'scope':
      return new GatewayError(
        'insufficient_scope',
        `The token lacks a scope. Authorize again with: ${SCOPES.join(' ')}.`,
      )
  }
}

export const accessCheck: Hooks = {
  guards: [
    ({ item, context }) => {
      const obstacle = obstacleTo(item, context.caller)
      if (obstacle) throw refusalFor(obstacle)
    },
  ],
}
