import { addressOf, identityOf, type Appliance } from '../../devices/appliances.js'
import { describeAppliance, type Fit } from '../../names/find-devices.js'
import type { Candidate, Layout } from '../../inventory/layout.js'
import { appliancesInScope, describeCandidate, requireOneRoom, type Scope } from '../../names/find-in-scope.js'
import { meaningOf } from '../../names/labels.js'
import { ambiguous, quote } from '../../answers/error-messages.js'
import type { ChosenBy } from './chosen-by.js'

/** With a room, a word for a kind means all of that kind there. Without one, it must fit just one device. */
export function pickOfKind(layout: Layout, text: string, fit: Extract<Fit, { by: 'kind' }>): [Appliance, ChosenBy][] {
  const { appliances, rooms, named } = fit
  if (!rooms && appliances.length > 1)
    throw ambiguous(
      `${quote(text)} fits several devices`,
      appliances.map((one) => describeAppliance(layout, one)),
    )
  requireOneRoom(layout, text, rooms)
  const unnamed = appliances.length === 1 ? 'implied' : 'type'
  return appliances.map((one) => [one, named.includes(one) ? 'name' : unnamed])
}

export function pickNamed(
  layout: Layout,
  text: string,
  { by, candidates }: Extract<Fit, { by: 'name' | 'words' }>,
  scope: Scope,
  takes: (one: Appliance) => boolean,
): [Appliance, ChosenBy][] {
  if (candidates.length > 1)
    throw ambiguous(
      `${quote(text)} fits several devices`,
      candidates.map((one) => describeCandidate(layout, one)),
    )
  const candidate = candidates[0]!
  const howOf = (one: Appliance): ChosenBy =>
    isOnlyImplied(one, candidate, by === 'words' ? text : undefined) ? 'implied' : by
  return gangsMeant(candidate, scope, takes).map((one) => [one, howOf(one)])
}

/** A switch's name does not count as the name of its door gang, and `bình` does not count as naming `Bình nóng lạnh`. */
function isOnlyImplied({ door, heats, elements }: Appliance, candidate: Candidate, words: string | undefined): boolean {
  const isGang = candidate.appliances.length > 1
  const mustBeNamed = door || elements.some(({ singledOut, access }) => singledOut && access === 'named')
  if (isGang && mustBeNamed) return true
  const said = words ?? (isGang ? candidate.name : undefined)
  return heats && said !== undefined && !meaningOf(said).heats
}

function gangsMeant(candidate: Candidate, scope: Scope, takes: (one: Appliance) => boolean): Appliance[] {
  const gangs = appliancesInScope(candidate, scope)
  const areAlike = (some: Appliance[]): boolean =>
    some.length === 1 || (some.length > 1 && some.every(({ type, door }) => type === some[0]!.type && !door))
  if (areAlike(gangs)) return gangs

  // Of a fan with its lamp, the change or the fan's own name tells which is meant.
  const isFanWithLamp = gangs.every(
    ({ type, elements }) => ['fan', 'light'].includes(type) && elements[0]!.basis !== 'switch label',
  )
  const { thing } = meaningOf(candidate.name)
  const narrowed = [gangs.filter(takes), gangs.filter(({ type }) => type === thing)].find(areAlike)
  if (isFanWithLamp && narrowed) return narrowed
  const choices = gangs.map((gang) => `${quote(gang.name)} (${gang.type}, ${addressOf(identityOf(gang))})`)
  throw ambiguous(`${quote(candidate.name)} has gangs that do different things`, choices)
}
