import type { ActivityEntry, ActivityTarget, DeviceAction } from '../../home/activity/entry.js'
import { texts } from '../texts/index.js'
import { momentInWords, spanInWords, type Reader } from '../times-in-words.js'
import { actionInWords, settingsInWords } from './actions-in-words.js'

const DONE = ['confirmed', 'already', 'updated', 'deleted']
const NEITHER_WAY = ['sent', 'scheduled', 'cancelled', 'skipped']

/** The devices of one room that were sent the same, with the same result. */
interface ResultLine {
  status: string
  tone?: 'good' | 'warning'
  names: string[]
  /** The room and the home. */
  place: string
  /** What was sent to them. It is empty if the entry's heading says that already. */
  did: string
}

export interface ActivityLine {
  when: string
  who: string
  what: string
  /** The doors come first. */
  results: ResultLine[]
  remarks: string[]
}

export function activityLine(entry: ActivityEntry, reader: Reader): ActivityLine {
  const { activity: text, account } = texts[reader.language]
  const { at, by, client = account.unnamed, earlier, outcome, reason, more } = entry
  const remarks = [
    more && text.more(more),
    text.outcomes[outcome],
    reason && text.reasons[reason.code](reason.device?.name ?? text.someDevice),
    earlier && text.runs(earlier.length + 1, momentInWords(earlier.at(-1)!, reader)),
  ]
  return {
    when: momentInWords(at, reader),
    who: { assistant: client, routine: text.byScheduleOf(client), householder: text.byYou, gateway: text.byGateway }[
      by
    ],
    what: headingOf(entry, reader),
    results: resultLines(entry, reader),
    remarks: remarks.filter((remark) => typeof remark === 'string'),
  }
}

/** Such as `turn on for 15 minutes`, or `cancel a schedule “Night”: turn off, today, 23:00`. */
function headingOf({ action, routine, durationMs, targets }: ActivityEntry, reader: Reader): string {
  const text = texts[reader.language].activity
  const quoted = (name: string | undefined): string => (name ? ` “${name}”` : '')
  const lasting = durationMs === undefined ? '' : text.lasting(spanInWords(durationMs, reader.language))
  const scene = quoted(targets.find((target) => target.scene)?.name)
  if (['change', 'direct', 'scene', 'putBack'].includes(action.kind))
    return (routine?.name ? `“${routine.name}”: ` : '') + actionInWords(action, text) + scene + lasting

  const until = action.kind === 'pause' && action.until ? text.until(momentInWords(action.until, reader)) : ''
  const startsAt = routine?.startsAt && momentInWords(routine.startsAt, reader)
  const details = [
    routine?.does && actionInWords(routine.does, text) + scene + lasting,
    startsAt && (routine.repeats ? text.repeatingFrom(startsAt) : startsAt),
    routine?.triggered && text.onTrigger,
  ].filter(Boolean)
  const heading = actionInWords(action, text) + quoted(routine?.name) + until
  return details.length > 0 ? `${heading}: ${details.join(', ')}` : heading
}

function resultLines({ action, targets }: ActivityEntry, reader: Reader): ResultLine[] {
  const text = texts[reader.language].activity
  const asked = actionInWords(action, text)
  const devices = targets.filter(({ scene }) => !scene)
  // A scene has a line of its own only if its devices are not known.
  const shown = devices.length > 0 ? devices : targets
  const lines = new Map<string, ResultLine>()
  for (const target of shown.toSorted((one, other) => Number(!one.door) - Number(!other.door))) {
    const { status, room, home, did: actions = [] } = target
    const did = actions.map((one) => deviceActionInWords(one, reader)).join('; ')
    const place = [room, home].filter(Boolean).join(', ')
    const key = JSON.stringify([status, place, did])
    const line = lines.get(key) ?? {
      status: text.statuses[status] ?? status,
      tone: toneOf(status),
      names: [],
      place,
      did: did === asked ? '' : did,
    }
    line.names.push(nameWithOthers(target))
    lines.set(key, line)
  }
  return [...lines.values()]
}

function deviceActionInWords({ settings, delayMs, durationMs }: DeviceAction, { language }: Reader): string {
  const text = texts[language].activity
  const after = delayMs ? text.after(spanInWords(delayMs, language)) : ''
  const lasting = durationMs ? text.lasting(spanInWords(durationMs, language)) : ''
  return settingsInWords(Object.entries(settings), text) + after + lasting
}

/** `Relay 2 (Gara)`, if the householder calls it Gara. */
function nameWithOthers({ name, otherNames }: ActivityTarget): string {
  return otherNames ? `${name} (${otherNames.join(', ')})` : name
}

function toneOf(status: string): 'good' | 'warning' | undefined {
  if (NEITHER_WAY.includes(status)) return undefined
  return DONE.includes(status) ? 'good' : 'warning'
}
