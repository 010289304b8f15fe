import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { Part } from '../../home/control/select/stored-targets.js'
import type { Appliance } from '../../home/devices/appliances.js'
import { partsOfAction } from '../../schedules/answers/device-words.js'
import type { Action, Condition, Routine, Step } from '../../schedules/model/routine.js'
import { conditionInWords, settingsInWords } from '../activity/actions-in-words.js'
import type { Language } from '../language.js'
import { texts } from '../texts/index.js'
import { listInWords, spanInWords } from '../times-in-words.js'
import { durationInWords, stepTimeInWords, timetableInWords } from './timetable-in-words.js'

/** A sentence names this many devices. The routine's card lists them all. */
export const NAMES_IN_A_SENTENCE = 8

/** What the words are made with. `devices` is absent while the cloud cannot be read. */
export interface Wording {
  language: Language
  devices?: StoredDevices
}

export interface RoutineWords {
  /** All of a routine of one step. For several steps, it is what starts them, and ends in a colon. */
  sentence: string
  steps: string[]
  until?: string
}

export function routineInWords(routine: Routine, wording: Wording): RoutineWords {
  const text = texts[wording.language].routines
  const checks = routine.if && text.onlyIf(conditionsInWords(routine.if, wording))
  const start = [startInWords(routine, wording), checks].filter(Boolean).join(', ')
  const steps = routine.steps.map((step) => stepInWords(step, wording))
  return {
    sentence: steps.length === 1 ? `${start}, ${steps[0]}.` : `${start}:`,
    steps: steps.length === 1 ? [] : steps,
    until: routine.until && text.untilThen(conditionsInWords(routine.until, wording)),
  }
}

/** A routine's name, or what starts one that has none. */
export function titleOf(routine: Routine, wording: Wording): string {
  return routine.name ?? startInWords(routine, wording)
}

/** `Bơm (Sân) and Đèn (Bếp)` */
export function devicesInWords(parts: readonly Part[], { language, devices }: Wording): string {
  const { routines: text } = texts[language]
  if (!devices) return text.namesUnread(parts.length)
  const names = parts.flatMap((part) => devices.appliancesOf(part)).map(nameWithRoom)
  const gone = parts.filter((part) => devices.appliancesOf(part).length === 0).length
  return namesInWords(gone > 0 ? [...names, text.removed(gone)] : names, language)
}

export function namesInWords(names: readonly string[], language: Language): string {
  const more = names.length - NAMES_IN_A_SENTENCE
  if (more <= 0) return listInWords(names, language)
  return `${names.slice(0, NAMES_IN_A_SENTENCE).join(', ')} ${texts[language].activity.more(more)}`
}

/** A name that ends in its room does not need it twice. */
export function nameWithRoom({ name, room }: Appliance): string {
  return name.toLowerCase().endsWith(` ${room.toLowerCase()}`) || !room ? name : `${name} (${room})`
}

function startInWords(routine: Routine, wording: Wording): string {
  const text = texts[wording.language].routines
  const { when, timetable } = routine
  const times = timetableInWords(routine, wording.language)
  if (!when) return timetable.starts ? times : text.onRequest
  const trigger = (timetable.once ? text.onceWhen : text.whenever)(conditionsInWords(when, wording))
  return times ? `${trigger}, ${times}` : trigger
}

function conditionsInWords(conditions: Condition[], wording: Wording): string {
  const { routines: text, activity } = texts[wording.language]
  const phrases = conditions.map((condition) => {
    const lasting = condition.forMs ? activity.lasting(spanInWords(condition.forMs, wording.language)) : ''
    return text.reports(devicesInWords([condition.source], wording), conditionInWords(condition, activity)) + lasting
  })
  return listInWords(phrases, wording.language)
}

function stepInWords({ action, at, duration, transitionMs }: Step, wording: Wording): string {
  const { language } = wording
  const text = texts[language].routines
  const words = [
    at && `${stepTimeInWords(at, language)}, `,
    actionInWords(action, wording),
    duration && durationInWords(duration, language),
    transitionMs && text.fading(spanInWords(transitionMs, language)),
    action.kind === 'change' && action.joining && text.joining,
  ]
  return words.filter(Boolean).join('')
}

function actionInWords(action: Action, wording: Wording): string {
  const { routines: text, activity } = texts[wording.language]
  const parts = wording.devices ? partsOfAction(action, wording.devices) : action.targets
  const names = parts.length > 0 ? devicesInWords(parts, wording) : ''
  if (action.kind === 'scene') return text.runScene(action.name, names)
  if (action.kind === 'notify') return text.notify(action.text, names)

  const settings = Object.entries(action.changes)
  const verbOf = ([name, value]: (typeof settings)[number]): string | undefined => activity.commands[`${name} ${value}`]
  const verb = settings.map(verbOf).find(Boolean)
  const others = settings.filter((setting) => !verb || verbOf(setting) !== verb)
  if (verb && others.length === 0) return `${verb} ${names}`
  const values = settingsInWords(others, activity)
  if (verb) return text.doWith(verb, names, values)
  return (action.changes.irKey === undefined ? text.setTo : text.press)(names, values)
}
