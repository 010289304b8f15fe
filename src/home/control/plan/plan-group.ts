import type { Appliance } from '../../devices/appliances.js'
import { mayControl } from '../../choices/choices.js'
import type { ApplianceType } from '../../devices/classification.js'
import { colorsItsButton, describeAbilities } from '../../devices/abilities.js'
import { changesIn, CLIMATE_CHANGES, LIGHT_CHANGES, only, type Change, type Changes } from './changes.js'
import { mayOpenDoor } from './doors.js'
import type { Known, Plan } from '../order.js'
import type { ElementCommand } from './settings.js'
import { planWithPower, takes, withNotes } from './plan-named.js'
import { onlySwitchOff, VIEW_ONLY } from './safety-rules.js'

/** The types that a room's "off" reaches, besides heaters. A plug or an unnamed switch may feed the fridge. */
const OFF_WITH_ROOM: readonly ApplianceType[] = ['light', 'fan', 'ac', 'tv']
/** "On, at 25 degrees" is about the air conditioner, and "on, at high speed" about the fan. */
const START_AN_AC: readonly Change[] = ['mode', 'temperature', 'temperatureChange']

/** The cases in which a device must be named to get a command, each with its reason. */
const needsNaming: [applies: (appliance: Appliance, commands: ElementCommand[]) => boolean, why: string][] = [
  [({ siblings }, commands) => mayOpenDoor(siblings, commands), 'It is a door'],
  [({ heats }, commands) => heats && !onlySwitchOff(commands), 'It heats or sterilises'],
  [({ access }) => access === 'named', 'The householder wants it changed only by name'],
]

export function whyItNeedsNaming(appliance: Appliance, commands: ElementCommand[]): string | undefined {
  return needsNaming.find(([applies]) => applies(appliance, commands))?.[1]
}

/** Plans for an appliance that was chosen by its room or its type. It gets only the changes that suit its kind. */
export function planInGroup(appliance: Appliance, asked: Changes, known: Known, typeGiven: boolean): Plan {
  const share = shareOf(appliance, asked, typeGiven)
  if ('skip' in share) return share
  if (!mayControl(appliance)) return { skip: VIEW_ONLY }

  const plan = planWithPower(appliance, only(share, asked), known, false)
  const why = whyItNeedsNaming(appliance, 'commands' in plan ? plan.commands : [])
  if (why) return { skip: `${why}: name it in devices.` }
  if ('commands' in plan) return withNotes(plan, missedNote(appliance, asked, share))
  const staysDark = 'status' in plan && plan.status === 'unsupported' && !plan.badValue
  return staysDark ? { skip: plan.reason, forNow: true } : plan
}

/** The changes that are meant for an appliance, or why none is. */
function shareOf(appliance: Appliance, asked: Changes, typeGiven: boolean): Change[] | { skip: string } {
  const able = changesIn(asked).filter((change) => takes(appliance, change, asked))
  const settings = able.filter((change) => isSettingFor(appliance, change))

  if (appliance.type === 'light' && asked.color && !settings.includes('color'))
    return { skip: 'It does not take color.' }
  if (able.includes('power')) {
    if (typeGiven || isSwitchedWithRoom(appliance, asked, settings)) return ['power', ...settings]
    if (!settings.some(movesCover))
      return { skip: 'It may power something that must stay on. Switch it only if the user names it.' }
  }
  if (settings.length > 0) return settings
  return { skip: able.length > 0 ? 'It is not a light.' : describeAbilities(appliance.elements) }
}

/** A light change goes to lights only, and a colour not to the button of a wall switch. */
function isSettingFor({ type, elements }: Appliance, change: Change): boolean {
  if (change === 'color' && elements.some(colorsItsButton)) return false
  return change !== 'power' && (type === 'light' || !LIGHT_CHANGES.includes(change))
}

function movesCover(change: Change): boolean {
  return change === 'cover' || change === 'coverPercent'
}

function isSwitchedWithRoom(appliance: Appliance, asked: Changes, settings: Change[]): boolean {
  return asked.power === 'off' ? goesOffWithRoom(appliance) : startsWithRoom(appliance, asked, settings)
}

function goesOffWithRoom({ type, elements }: Appliance): boolean {
  const isHeater = elements.every(({ thing, basis }) => thing === 'heater' && basis !== 'householder')
  return OFF_WITH_ROOM.includes(type) || isHeater
}

function startsWithRoom({ type }: Appliance, asked: Changes, settings: Change[]): boolean {
  if (type === 'light' && !isAboutClimate(asked)) return true
  const starters = type === 'ac' ? START_AN_AC : CLIMATE_CHANGES
  return settings.some((change) => starters.includes(change))
}

function isAboutClimate(asked: Changes): boolean {
  const settings = changesIn(asked).filter((change) => change !== 'power')
  return settings.length > 0 && settings.every((change) => CLIMATE_CHANGES.includes(change))
}

/**
 * Names the related changes that an appliance cannot take. For example, a plain bulb comes on, but not at 40 percent.
 */
function missedNote({ type }: Appliance, asked: Changes, share: Change[]): string | undefined {
  const isClimate = share.some((change) => CLIMATE_CHANGES.includes(change))
  const family = type === 'light' ? LIGHT_CHANGES : isClimate ? CLIMATE_CHANGES : []
  const missed = changesIn(asked).filter((change) => family.includes(change) && !share.includes(change))
  return missed.length > 0 ? `It does not take ${missed.join(' or ')}.` : undefined
}
