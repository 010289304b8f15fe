import { SCOPES } from '../base/caller.js'

/**
 * The offered scopes that a request asks for, or all of them if it asks for none. Some clients ask for the scopes of
 * other servers, which are ignored.
 */
export function chooseScopes(requested: unknown, offered: string[] = SCOPES): string[] {
  const named = offered.filter((scope) => includesScope(requested, scope))
  return named.length > 0 ? named : offered
}

export function includesScope(requested: unknown, scope: string): boolean {
  return typeof requested === 'string' && requested.split(/[\s,+]+/).includes(scope)
}

export function scopeText(scopes: string[], openid = false): string {
  return (openid ? ['openid', ...scopes] : scopes).join(' ')
}
