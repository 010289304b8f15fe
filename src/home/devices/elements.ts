import { Attr, temperatureRange, type Range } from '../../rogo/attributes.js'
import type { Device } from '../../rogo/records.js'
import { NO_CHOICES, stricter, type Access, type Choices } from '../choices/choices.js'
import { classify } from './classify.js'
import type { Classification } from './classification.js'

/** One part of a device that takes commands or reports by itself, such as a gang of a wall switch. */
export interface Element extends Classification {
  id: number
  label: string
  /** The householder's own names for this gang. */
  otherNames: readonly string[]
  /** The householder has made a choice for this gang itself, and not only for its switch. */
  singledOut: boolean
  access: Access
  infrared: boolean
  attrs: readonly number[]
  temperatures: Range
}

const INFRARED_CLASSES = [10, 11, 12]

export function elementsOf(device: Device, choices: Choices = NO_CHOICES): Element[] {
  const parts = partsOf(device)
  const whole = choices.get(device.uuid)
  return parts.map((part) => {
    const own = choices.get(`${device.uuid}:${part.id}`)
    const classification = classify({ device, part, parts, own, whole })
    const infrared = INFRARED_CLASSES.includes(device.cdev ?? 0)
    // An infrared TV has keys, whether it lists them or not.
    const keys = infrared && classification.type === 'tv' && !part.attrs.includes(Attr.irKey) ? [Attr.irKey] : []
    return {
      ...part,
      ...classification,
      otherNames: own?.names ?? [],
      singledOut: own !== undefined,
      access: stricter(own?.access, whole?.access),
      infrared,
      attrs: [...part.attrs, ...keys],
      temperatures: temperaturesOf(device, part.id),
    }
  })
}

function partsOf(device: Device): Pick<Element, 'id' | 'label' | 'attrs'>[] {
  const ids = elementIdsOf(device)
  const claimed = ids.flatMap((id) => device.elementInfos[id]?.attrs ?? [])
  // A feature that no element lists may belong to any of them. So each element gets it if it can open something.
  const unclaimed = device.features.filter((attr) => !claimed.includes(attr))
  const inherited = unclaimed.filter((attr) => ids.length === 1 || attr === Attr.cover || attr === Attr.lock)
  return ids.map((id) => {
    const { attrs: own = [], label = '' } = device.elementInfos[id] ?? {}
    return { id, label: label.trim(), attrs: own.length > 0 ? [...own, ...inherited] : device.features }
  })
}

/** A device whose record lists no elements gets one. Otherwise the door rules would miss such a gate. */
function elementIdsOf({ elementIds, elementInfos }: Device): number[] {
  const ids = elementIds.length > 0 ? elementIds : Object.keys(elementInfos).map(Number).filter(Number.isInteger)
  return ids.length > 0 ? [...new Set(ids)] : [1]
}

function temperaturesOf({ elementInfos }: Device, id: number): Range {
  const rows = elementInfos[id]?.attrInfos ?? []
  const [, min, max] = rows.find(([attr, ...values]) => attr === Attr.temperature && values.length === 2) ?? []
  return min !== undefined && max !== undefined && min < max ? { min, max } : temperatureRange
}
