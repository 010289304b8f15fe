import { ROUTINE_NOTICES_A_DAY } from './limits.js'
import type { Notice, NoticeDevice, NoticeRoutine } from './notice.js'
import { noticeTexts, type NoticeLanguage, type NoticeTexts } from './texts/index.js'

/** Settings that a notice leaves out while the device is off. */
const ONLY_WHILE_ON = ['brightness', 'mode', 'temperature']

export interface WordedNotice {
  title: string
  lines: string[]
}

/** For the answer that saves a routine with a `notify` step. */
export function noPhoneNote(pageUrl: string): string {
  return `No phone is signed up for notices, so they will only be listed at ${pageUrl}. The user can sign a phone up there.`
}

/** An assistant names its routines, so their titles are marked, and cannot pass for one of the gateway's warnings. */
export function noticeInWords(notice: Notice, language: NoticeLanguage): WordedNotice {
  const words = noticeTexts[language]
  const lines = linesOf(notice, words)
  if (notice.kind === 'routine') {
    const { id, name } = notice.routine
    return { title: name ? words.routineTitle(name) : words.unnamedRoutine(id), lines }
  }
  const isUnsure = notice.kind === 'door_opened' && !notice.confirmed
  return { title: isUnsure ? words.doorUnconfirmedTitle : words.titles[notice.kind], lines }
}

function linesOf(notice: Notice, words: NoticeTexts): string[] {
  const more = notice.more ? [words.andMore(notice.more)] : []
  const listed = (names: string[]): string => [names.join(', '), ...more].join(' ')
  const deviceName = ({ name }: NoticeDevice): string => name || words.someDevice
  const routineName = ({ id, name }: NoticeRoutine): string => name ?? words.unnamedRoutine(id)
  const withState = (device: NoticeDevice): string => `${deviceName(device)}: ${stateInWords(device, words)}`

  switch (notice.kind) {
    case 'routine':
      return [notice.text, ...(notice.devices ?? []).map(withState), ...more]
    case 'low_battery':
      return [...notice.devices.map(withState), ...more]
    case 'end_unconfirmed':
    case 'end_confirmed':
    case 'end_given_up':
    case 'offline':
      return [words.aboutDevices[notice.kind](listed(notice.devices.map(deviceName)))]
    case 'routine_stopped':
    case 'routine_paused':
      return [listed(notice.routines.map(routineName)), words.stopReasons[notice.reason]]
    case 'door_opened': {
      const sentence = notice.confirmed ? words.doorOpened : words.doorUnconfirmed
      return [sentence(notice.client ?? words.someAssistant, listed(notice.devices.map(deviceName)))]
    }
    case 'assistant_connected': {
      const client = notice.client ?? words.someAssistant
      return [words.connected[notice.access](notice.host ? `${client} (${notice.host})` : client), words.notYou]
    }
    case 'limit_reached':
      return [words.limitReached(ROUTINE_NOTICES_A_DAY)]
    case 'test':
      return [words.test]
  }
}

/** The last state of a device that is offline may be long out of date, so it is not given. */
function stateInWords({ state = {}, offline }: NoticeDevice, words: NoticeTexts): string {
  if (offline || state.connection === 'offline') return words.offlineState
  const parts = Object.entries(words.readings).flatMap(([key, wording]) => {
    const value = state[key]
    if (value === undefined || (state.power === 'off' && ONLY_WHILE_ON.includes(key))) return []
    return typeof wording === 'function' ? wording(String(value)) : (wording[String(value)] ?? [])
  })
  return parts.join(', ') || words.unknownState
}
