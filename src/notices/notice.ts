import type { Readings } from '../rogo/attributes-readings.js'

/** The longest text that a routine's `notify` step may have, in characters. */
export const MAX_NOTICE_TEXT = 200

/** A device, or one gang of it. */
export interface DeviceAddress {
  uuid: string
  element?: number
}

export interface NoticeDevice extends DeviceAddress {
  /** Its name at the time of the notice. */
  name: string
  /** Its state at that time, as `get_home` gives it. In a routine's notice, a device without one reads as unknown. */
  state?: Readings
  offline?: boolean
}

export interface NoticeRoutine {
  id: string
  /** A schedule that `control_home` made has none. */
  name?: string
  /** The devices of its conditions. Its name and text may speak of them, so hiding one keeps both from assistants. */
  watches?: DeviceAddress[]
}

/** Why the gateway stopped or paused a routine. */
export type StopReason =
  | 'connection_ended'
  | 'connection_view_only'
  | 'device_hidden'
  | 'device_view_only'
  | 'device_gone'
  | 'loop'
  | 'too_many_runs'
  | 'cannot_run'

/** What a notice says. It is data, so that it can be worded in either language, and without a device hidden later. */
export type NoticeContent =
  | { kind: 'routine'; routine: NoticeRoutine; text: string; devices?: NoticeDevice[] }
  | { kind: 'end_unconfirmed' | 'end_confirmed' | 'end_given_up'; devices: NoticeDevice[] }
  | { kind: 'routine_stopped' | 'routine_paused'; routines: NoticeRoutine[]; reason: StopReason }
  | { kind: 'door_opened'; client?: string; devices: NoticeDevice[]; confirmed: boolean }
  | { kind: 'assistant_connected'; client?: string; host?: string; access: 'view' | 'control' | 'doors' }
  | { kind: 'low_battery' | 'offline'; devices: NoticeDevice[] }
  | { kind: 'limit_reached' }
  | { kind: 'test' }

export type NoticeKind = NoticeContent['kind']

/** What became of a notice that is kept. `sent` means that a push service took it for at least one phone. */
export type Delivery = 'queued' | 'sent' | 'no_phone' | 'failed' | 'expired'

export type Notice = NoticeContent & {
  id: string
  at: number
  delivery: Delivery
  /** How many further devices or routines there were. */
  more?: number
}

/** What the householder can switch off, and the kinds of notice that each switch covers. */
export const topics = {
  ends: ['end_unconfirmed', 'end_confirmed', 'end_given_up'],
  routines: ['routine_stopped', 'routine_paused'],
  doors: ['door_opened'],
  assistants: ['assistant_connected'],
  battery: ['low_battery'],
  offline: ['offline'],
} satisfies Record<string, NoticeKind[]>

export type Topic = keyof typeof topics

export const topicNames = Object.keys(topics) as Topic[]

export function isSwitchedOff(kind: NoticeKind, switchedOff: readonly Topic[]): boolean {
  return switchedOff.some((topic) => topics[topic].some((covered) => covered === kind))
}
