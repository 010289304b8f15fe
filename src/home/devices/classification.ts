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

/** What the gateway takes an element for, and why. */
export interface Classification {
  type: ApplianceType
  door: boolean
  /** It heats or sterilises, and starts only when named. */
  heats: boolean
  /** What its label names. */
  thing: Meaning['thing']
  /** Only its label tells what is wired to it. */
  relay: boolean
  basis: 'product' | 'abilities' | 'label' | 'switch label' | 'householder' | 'unknown'
}
