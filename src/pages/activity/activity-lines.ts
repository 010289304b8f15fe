import type { OlderEntry as Activity } from '../../home/activity/older-activity.js'
import { texts } from '../texts/index.js'
import { actionInWords } from './actions-in-words.js'
import { momentInWords, type Reader } from '../times-in-words.js'

const DONE = ['confirmed', 'already', 'updated', 'deleted']
const NEITHER_WAY = ['sent', 'scheduled', 'cancelled', 'skipped']

export interface ActivityLine {
  when: string
  who: string
  what: string
  /** The targets, by what came of them. */
  results: { status: string; tone?: 'good' | 'warning'; names: string[] }[]
  remarks: string[]
}

export function activityLine(entry: Activity, reader: Reader): ActivityLine {
  const { activity: text, account } = texts[reader.language]
  const { at, by, inPerson, client = account.unnamed, deed, outcome, targets, more } = entry
  const results = [...new Set(targets.map(({ status }) => status))].map((status) => ({
    status: text.statuses[status] ?? status,
    tone: toneOf(status),
    names: targets.filter((target) => target.status === status).map(({ name }) => name),
  }))
  const assistant = by === 'schedule' ? text.byScheduleOf(client) : client
  return {
    when: momentInWords(at, reader),
    who: inPerson ? text.byYou : assistant,
    what: actionInWords(deed, text),
    results,
    remarks: [more && text.more(more), text.outcomes[outcome]].filter((remark) => typeof remark === 'string'),
  }
}

function toneOf(status: string): 'good' | 'warning' | undefined {
  if (NEITHER_WAY.includes(status)) return undefined
  return DONE.includes(status) ? 'good' : 'warning'
}
