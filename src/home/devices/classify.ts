import type { Device } from '../../rogo/records.js'
import type { Choice, ChosenKind } from '../choices/choices.js'
import { isKnownThing, meaningForGangs, meaningOf, type Meaning } from '../names/labels.js'
import { asPartOfFan, byProduct, type Part } from './classify-by-product.js'
import type { ApplianceType, Classification } from './classification.js'

/** One element and the other elements of its device, with the householder's choices for it and for the whole device. */
interface Subject {
  device: Device
  part: Part
  parts: readonly Part[]
  own?: Choice
  whole?: Choice
}

/** The types that a room's command switches. `other` takes a device out of them. */
const SWITCHED_TYPES: readonly ApplianceType[] = ['light', 'fan', 'ac', 'tv']

/** The product decides first, then the label, and last the householder. But a lock or a gate always stays one. */
export function classify(subject: Subject): Classification {
  const built = byProduct(subject.device, subject.part)
  if (built.door) return built
  const labelled = byLabel(subject, asPartOfFan(built, subject.part, subject.parts))
  const kind = chosenKind(subject, labelled)
  return kind ? byChoice(kind, built, labelled) : withOtherNames(subject, labelled)
}

function byLabel(subject: Subject, built: Classification): Classification {
  const { thing, door, heats, basis } = meaningFor(subject, built)
  const isBare = built.type === 'switch' || built.type === 'plug'
  const classification = {
    ...built,
    type: isBare && !door && (thing === 'light' || thing === 'fan') ? thing : built.type,
    door: door && (built.relay || built.type === 'curtain'),
    heats: heats && built.type !== 'sensor',
    thing,
  }
  const decides = classification.door || classification.heats || (isBare && isKnownThing(thing))
  return decides ? { ...classification, basis } : classification
}

/** A gang's label outranks its switch's when it names a thing. Otherwise the gang takes the switch's kind. */
function meaningFor({ device, part, parts }: Subject, built: Classification): Meaning & Pick<Classification, 'basis'> {
  const own = meaningOf(part.label)
  if (isKnownThing(own.thing)) return { ...own, basis: 'label' }

  const single = parts.length === 1
  const whole = single ? meaningOf(device.label) : meaningForGangs(device.label)
  return {
    // A socket on the switch `Đèn sân` is no lamp, but a motor on `Cửa cuốn` moves the shutter.
    thing: own.thing === 'machine' && !single ? own.thing : whole.thing,
    door: whole.door && built.type !== 'light',
    heats: own.heats || whole.heats,
    basis: single ? 'label' : 'switch label',
  }
}

/**
 * The kind that is chosen for a whole switch does not apply to a gang whose own label says that it is a door or heats.
 */
function chosenKind({ own, whole, parts }: Subject, { door, heats, basis }: Classification): ChosenKind | undefined {
  const keepsItsOwn = parts.length > 1 && basis === 'label' && (door || heats) && whole?.kind !== 'door'
  return own?.kind ?? (keepsItsOwn ? undefined : whole?.kind)
}

function byChoice(kind: ChosenKind, built: Classification, { heats }: Classification): Classification {
  const chosen = { ...built, basis: 'householder' } as const
  if (kind === 'light' || kind === 'fan') return { ...chosen, type: kind }
  return { ...chosen, type: SWITCHED_TYPES.includes(built.type) ? 'other' : built.type, door: kind === 'door', heats }
}

/** If the householder calls `Relay 2` "Cổng" (gate), it counts as a door, just as it would with that label. */
function withOtherNames({ own, whole, parts }: Subject, classification: Classification): Classification {
  if (classification.basis !== 'unknown') return classification
  const meanings = [...(own?.names ?? []), ...(whole?.names ?? [])].map(
    parts.length === 1 ? meaningOf : meaningForGangs,
  )
  const [door, heats] = [meanings.some((meaning) => meaning.door), meanings.some((meaning) => meaning.heats)]
  return door || heats ? { ...classification, door, heats, basis: 'label' } : classification
}
