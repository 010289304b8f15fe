import type { StopReason } from '../notice.js'

/** A reading in words: by its value, or as a function of it. A reading that is not listed is left out of a notice. */
type ReadingWords = Record<string, Record<string, string> | ((value: string) => string)>

const readings: ReadingWords = {
  power: { on: 'on', off: 'off' },
  contact: { open: 'open', closed: 'closed' },
  lock: { lock: 'locked', unlock: 'unlocked' },
  cover: { open: 'open', close: 'closed', stop: 'stopped', moving: 'moving' },
  coverPercent: (percent) => `at ${percent}%`,
  smoke: { true: 'smoke detected', false: 'no smoke' },
  motion: { true: 'motion', false: 'no motion' },
  presence: { true: 'someone is there', false: 'nobody is there' },
  brightness: (percent) => `brightness ${percent}%`,
  mode: { auto: 'automatic', cool: 'cooling', dry: 'drying', heat: 'heating', fan: 'fan only' },
  temperature: (degrees) => `set to ${degrees} °C`,
  temperatureC: (degrees) => `${degrees} °C`,
  humidityPercent: (percent) => `humidity ${percent}%`,
  lux: (lux) => `${lux} lux`,
  batteryPercent: (percent) => `battery ${percent}%`,
}

const stopReasons: Record<StopReason, string> = {
  connection_ended: 'The assistant that set it is no longer connected.',
  connection_view_only: 'The assistant that set it may now only view your home.',
  device_hidden: 'A device that it needs is hidden from assistants.',
  device_view_only: 'Assistants may no longer control a device that it needs.',
  device_gone: 'A device that it needs is no longer in your home.',
  loop: 'Routines kept setting each other off.',
  too_many_runs: 'It has run too often today.',
  cannot_run: 'It can no longer run.',
}

/** The words of the notices themselves. Those of the page are in `src/pages/texts/notices`. */
export const en = {
  readings,
  stopReasons,
  unknownState: 'state unknown',
  offlineState: 'offline',
  someDevice: 'A device',
  someAssistant: 'An assistant',
  unnamedRoutine: (id: string): string => `Schedule ${id}`,
  routineTitle: (name: string): string => `Routine: ${name}`,
  andMore: (count: number): string => `and ${count} more`,

  titles: {
    end_unconfirmed: 'A timer could not end',
    end_confirmed: 'The timer has now ended',
    end_given_up: 'A timer never ended',
    routine_stopped: 'A routine was stopped',
    routine_paused: 'A routine was paused',
    door_opened: 'An assistant opened a door',
    assistant_connected: 'A new assistant is connected',
    low_battery: 'A battery is low',
    offline: 'A device is offline',
    limit_reached: 'Too many notices',
    test: 'Test notice',
  },
  doorUnconfirmedTitle: 'An assistant may have opened a door',
  aboutDevices: {
    end_unconfirmed: (devices: string): string =>
      `${devices} did not confirm the end of a timer, and may still be running or open. The gateway keeps trying. Please check.`,
    end_confirmed: (devices: string): string => `${devices} confirmed the end of the timer.`,
    end_given_up: (devices: string): string =>
      `${devices} never confirmed the end of a timer, and may still be running or open. The gateway has stopped trying. Please check.`,
    offline: (devices: string): string => `${devices} went offline an hour ago.`,
  },
  doorOpened: (client: string, doors: string): string => `${client} opened ${doors}.`,
  doorUnconfirmed: (client: string, doors: string): string =>
    `${client} sent the command to open ${doors}, which was not confirmed.`,
  connected: {
    view: (client: string): string => `${client} can now view your home.`,
    control: (client: string): string => `${client} can now view and control your home.`,
    doors: (client: string): string => `${client} can now view and control your home, and open its doors.`,
  },
  notYou: 'If you did not connect it, disconnect it on your account page and change your password.',
  limitReached: (limit: number): string =>
    `Your routines have sent ${limit} notices in 24 hours, which is the limit. Further ones are dropped until that count falls. The gateway's own warnings still reach you.`,
  test: 'Notices from your home reach this phone.',
}
