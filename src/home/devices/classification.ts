import type { Meaning } from '../names/labels.js'

export const applianceTypes = [
  'light',
  'switch',
  'plug',
  'fan',
  'ac',
  'curtain',
  'gate',
  'lock',
  'tv',
  'sensor',
  'other',
] as const

export type ApplianceType = (typeof applianceTypes)[number]

/** What kind of thing the gateway thinks an element is, and why. */
export interface Classification {
  type: ApplianceType
  door: boolean
  /** It heats or sterilises, and starts only when named. */
  heats: boolean
  /** What its label names. */
  thing: Meaning['thing']
  /** The element is a switch or plug, so only its label tells what is wired to it. */
  relay: boolean
  basis: 'product' | 'abilities' | 'label' | 'switch label' | 'householder' | 'unknown'
}
