/** How an appliance came to be chosen, the surest way first. */
export const ways = [
  /** By its whole name, or its id. */
  'name',
  /** By some words of its name. */
  'words',
  /** As the only one of its kind, or as a gang of a switch that was named. */
  'implied',
  /** With the others of its type or kind in a room or the home. */
  'type',
  /** With its room or the home. */
  'place',
] as const

export type ChosenBy = (typeof ways)[number]
