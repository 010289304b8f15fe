export const chosenKinds = ['light', 'fan', 'door', 'other'] as const
export type ChosenKind = (typeof chosenKinds)[number]

/** From the most to the least that an assistant may do. */
export const accessLevels = ['full', 'named', 'view', 'hidden'] as const
export type Access = (typeof accessLevels)[number]

/** What the householder has chosen for one device or gang. The gateway decides whatever is absent. */
export interface Choice {
  names?: string[]
  kind?: ChosenKind
  access?: Exclude<Access, 'full'>
  /** For a gang: the uuid of the room of what it feeds, where that is not the room of its switch. */
  room?: string
}

/** By `uuid`, or `uuid:element` for a gang. */
export type Choices = ReadonlyMap<string, Choice>

export const NO_CHOICES: Choices = new Map()

/** A gang gets the stricter of its own access and that of its switch. */
export function stricter(one: Access = 'full', other: Access = 'full'): Access {
  return accessLevels.indexOf(one) > accessLevels.indexOf(other) ? one : other
}

export function mayControl({ access }: { access: Access }): boolean {
  return access === 'full' || access === 'named'
}

/** The choices with "view only" in place of "hidden", for the pages on which a householder sees all their devices. */
export function withoutHiding(choices: Choices): Choices {
  if (![...choices.values()].some(({ access }) => access === 'hidden')) return choices
  return new Map(
    [...choices].map(([address, choice]) => [
      address,
      choice.access === 'hidden' ? { ...choice, access: 'view' } : choice,
    ]),
  )
}
