import { Attr, attributes } from '../../rogo/attributes.js'
import type { Element } from './elements.js'

/** The changes of `control_home` that an element may or may not take. Each is named as its attribute is. */
const allAbilities = [
  'power',
  'brightness',
  'kelvin',
  'color',
  'temperature',
  'mode',
  'fanSpeed',
  'swing',
  'cover',
  'lock',
  'irKey',
] as const
export type Ability = (typeof allAbilities)[number]

const COMBINED = [Attr.brightnessAndKelvin, Attr.acFrame]

/** The attribute to send for a setting: the setting's own, or a combined attribute that contains it. */
export function carrierOf({ attrs }: Element, attr: number): number | undefined {
  if (attrs.includes(attr)) return attr
  return COMBINED.find((combined) => attrs.includes(combined) && attributes.get(combined)!.parts!.includes(attr))
}

/**
 * Whether a setting is sent as a key of a remote control. A TV's power attribute may only toggle, so its keys are used.
 */
export function usesKeys(element: Element, attr: number): boolean {
  if (!element.attrs.includes(Attr.irKey)) return false
  if (attr === Attr.power) return (element.type === 'tv' && element.infrared) || !carrierOf(element, attr)
  return attr === Attr.fanSpeed && element.type === 'fan' && !carrierOf(element, attr)
}

/**
 * Attribute 17 is a mode only on an air conditioner. A fan has that attribute too, but its values mean other things.
 */
export function isAirConditioner(element: Element): boolean {
  return element.type === 'ac' || carrierOf(element, Attr.temperature) !== undefined
}

function hasOnlyColor(element: Element): boolean {
  return element.attrs.includes(Attr.color) && !carrierOf(element, Attr.brightness)
}

/** The colour of a switch or plug belongs to its indicator light, and not to the lamp that it feeds. */
export function colorsItsButton(element: Element): boolean {
  const isBuiltAsLamp = element.basis === 'product' || element.basis === 'abilities'
  return element.relay && !isBuiltAsLamp && hasOnlyColor(element)
}

/** A lamp with only power and colour dims through the colour's value. */
export function dimsByColor(element: Element): boolean {
  return element.type === 'light' && hasOnlyColor(element) && !colorsItsButton(element)
}

export function can(element: Element, ability: Ability): boolean {
  if (ability === 'mode' && !isAirConditioner(element)) return false
  if (ability === 'brightness' && dimsByColor(element)) return true
  if (ability === 'power' && (element.type === 'lock' || element.type === 'gate')) return false
  return carrierOf(element, Attr[ability]) !== undefined || usesKeys(element, Attr[ability])
}

export function abilitiesOf(elements: readonly Element[]): Ability[] {
  return allAbilities.filter((ability) => elements.some((element) => can(element, ability)))
}

export function describeAbilities(elements: readonly Element[]): string {
  const abilities = abilitiesOf(elements)
  return abilities.length > 0 ? `It takes: ${abilities.join(', ')}.` : 'It can only be read.'
}

/** Whether a raw command may go to an element. Devices list the single attributes and take the combined ones too. */
export function takesAttribute(element: Element, attr: number): boolean {
  if (carrierOf(element, attr) || attr === Attr.buttonLock) return true
  if (attr === Attr.brightnessAndKelvin) return [Attr.brightness, Attr.kelvin].every((part) => carrierOf(element, part))
  if (attr === Attr.acFrame) return can(element, 'mode')
  return attr === Attr.irKey && element.infrared
}
