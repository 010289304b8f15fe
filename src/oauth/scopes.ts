import { SCOPES } from '../base/caller.js'

/** The offered scopes that a request names, or all of them if it names none. Clients send scopes of other servers. */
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
