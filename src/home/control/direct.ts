import { GatewayError } from '../../base/errors.js'
import { commandProblem } from '../../rogo/attributes-commands.js'
import { readingsOf } from '../../rogo/attributes-readings.js'
import { Attr, modeCodes, nameOfCode, type Command } from '../../rogo/attributes.js'
import type { ElementStates } from '../../rogo/records.js'
import { gangOf, type Appliance } from '../appliances.js'
import type { Household } from '../household.js'
import type { Layout } from '../layout.js'
import { listed, notFound, quote } from '../wording.js'
import { takesAttribute } from './abilities.js'
import { changesIn, type Changes } from './changes.js'
import { dispatch } from './dispatch.js'
import { needsFreshRecord } from './doors.js'
import { takesChange } from './encode.js'
import type { ControlResult, Plan, Progress } from './order.js'
import { planSteps, unsupported } from './plan.js'

export const actionNames = [
  'turn_on',
  'turn_off',
  'set_brightness',
  'set_kelvin',
  'set_temperature',
  'set_mode',
] as const

export interface Action {
  action: (typeof actionNames)[number]
  value?: number
  elementId?: number
}

export async function sendCommand(
  household: Household,
  uuid: string,
  elementIds: readonly number[],
  command: Command,
  progress?: Progress,
): Promise<ControlResult> {
  const appliances = await appliancesAt(household, uuid, elementIds)
  for (const { temperatures } of appliances.flatMap(({ elements }) => elements)) {
    const problem = commandProblem(command, temperatures)
    if (problem) throw invalid(`${problem} Send one attribute in each call.`)
  }
  const plan = (appliance: Appliance): Plan =>
    appliance.elements.every((element) => takesAttribute(element, command[0]!))
      ? { steps: appliance.elements.map(({ id }) => ({ element: id, command })) }
      : unsupported(appliance, `attribute ${command[0]}`)
  return dispatch(household, appliances, plan, { progress })
}

export async function sendAction(
  household: Household,
  uuid: string,
  action: Action,
  progress?: Progress,
): Promise<ControlResult> {
  const appliances = await appliancesAt(
    household,
    uuid,
    action.elementId === undefined ? undefined : [action.elementId],
  )
  const changes = changesOf(action)
  const change = changesIn(changes)[0]!
  const able = appliances.filter(({ elements }) => elements.some((element) => takesChange(element, change, changes)))
  if (able.length === 0) return dispatch(household, appliances, (appliance) => unsupported(appliance, change), {})
  return dispatch(household, able, (appliance, reported) => planAction(appliance, changes, reported), { progress })
}

/** An action sends one attribute, and a device that is off confirms it too. That must not pass for a lit lamp. */
function planAction(appliance: Appliance, changes: Changes, reported: ElementStates | undefined): Plan {
  const plan = planSteps(appliance, reported, () => changes)
  if (!('steps' in plan) || changes.power) return plan
  const off = plan.steps.some(({ element }) => readingsOf(reported?.[element]).power === 'off')
  return off ? { ...plan, note: 'It was off, and this action does not switch it on. turn_on does.' } : plan
}

function changesOf({ action, value = NaN }: Action): Changes {
  switch (action) {
    case 'turn_on':
      return { power: 'on' }
    case 'turn_off':
      return { power: 'off' }
    case 'set_brightness':
      if (value >= 0 && value <= 100) return { brightness: value }
      throw invalid('set_brightness needs a value of 0–100 percent.')
    case 'set_kelvin':
      if (!commandProblem([Attr.kelvin, value])) return { kelvin: value }
      throw invalid('set_kelvin needs a whole value of 0–65000 kelvin. Lamps do about 2200–6500.')
    case 'set_temperature':
      if (Number.isInteger(value)) return { temperature: value }
      throw invalid('set_temperature needs a value in whole °C, usually 16–30.')
    case 'set_mode': {
      const mode = nameOfCode(modeCodes, value) as Changes['mode']
      if (mode) return { mode }
      throw invalid('set_mode needs a value of 0–4: 0 auto, 1 cool, 2 dry, 3 heat, 4 fan.')
    }
  }
}

/** The appliances that some elements of a device make up, or all of the device's. */
function appliancesAt(
  { inventory }: Household,
  uuid: string,
  ids: readonly number[] | undefined,
): Promise<Appliance[]> {
  const lookUp = (layout: Layout): Appliance[] => {
    const appliances = layout.appliancesOf(layout.lists.devices.get(uuid) ?? notFound('device', uuid))
    if (!ids) return appliances
    const all = appliances.flatMap(({ elements }) => elements)
    if (ids.length === 0 || !ids.every((id) => all.some((element) => element.id === id))) {
      const choices = listed(all.map(({ id, label }) => (label ? `${id} ${quote(label)}` : String(id))))
      throw invalid(`The device has no such element. Its elements are: ${choices}.`)
    }
    return appliances.flatMap((appliance) => {
      const chosen = appliance.elements.filter(({ id }) => ids.includes(id))
      return chosen.length === appliance.elements.length
        ? [appliance]
        : chosen.map((element) => gangOf(appliance, element))
    })
  }
  return inventory.resolve(lookUp, (found) => (found.some(needsFreshRecord) ? ['devices'] : []))
}

function invalid(problem: string): GatewayError {
  return new GatewayError('invalid_arguments', `Nothing was sent. ${problem}`)
}
