import { MAX_NOTICE_TEXT, type NoticeContent, type NoticeDevice, type NoticeRoutine } from './notice.js'

const MAX_NAME = 60
const MAX_LISTED = 12
/** Control characters, and the marks that turn text around or hide in it. The joiner that emoji need is not among them. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\p{Surrogate}\u200B\u2060\uFEFF]/gu

/** Cuts a text to `max` characters, the last of which is then an ellipsis. */
export function cut(text: string, max: number): string {
  const characters = [...text]
  return characters.length > max ? `${characters.slice(0, max - 1).join('')}…` : text
}

function oneLine(text: string, max: number): string {
  return cut(text.normalize('NFC').replace(UNSAFE, ' ').replace(/\s+/g, ' ').trim(), max)
}

function plainName(name: string | undefined): string | undefined {
  return oneLine(name ?? '', MAX_NAME) || undefined
}

function plainDevice({ uuid, element, name, state, offline }: NoticeDevice): NoticeDevice {
  return { uuid, element, name: plainName(name) ?? '', state, offline }
}

function plainRoutine({ id, name, watches }: NoticeRoutine): NoticeRoutine {
  return { id, name: plainName(name), watches: watches?.map(({ uuid, element }) => ({ uuid, element })) }
}

/** Assistants write a notice's text and most of its names. This makes each one short plain line, and cuts long lists. */
export function plainContent(content: NoticeContent): NoticeContent & { more?: number } {
  const plain: NoticeContent & { more?: number } = { ...content }
  function firstOf<Item>(items: Item[]): Item[] {
    if (items.length > MAX_LISTED) plain.more = items.length - MAX_LISTED
    return items.slice(0, MAX_LISTED)
  }

  if (plain.kind === 'routine') {
    plain.routine = plainRoutine(plain.routine)
    plain.text = oneLine(plain.text, MAX_NOTICE_TEXT)
  }
  if ('devices' in plain && plain.devices) plain.devices = firstOf(plain.devices).map(plainDevice)
  if ('routines' in plain) plain.routines = firstOf(plain.routines).map(plainRoutine)
  if ('client' in plain) plain.client = plainName(plain.client)
  if ('host' in plain) plain.host = plainName(plain.host)
  return plain
}
