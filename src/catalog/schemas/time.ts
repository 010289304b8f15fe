import { Type, type TString } from '@sinclair/typebox'
import { Choice } from './arguments.js'

const text = (description: string): TString => Type.String({ description })

export const Timing = {
  at: text(
    "Later, in the home's own time: +20m, 21:30, tomorrow 6:00, Sat 07:30, sunset+30m, or several: 05:30, 17:30",
  ),
  duration: text('Then put it back; "on" ends off. 30s, 15m, 2h30m, until 22:30, until sunrise'),
  repeat: text('daily, weekdays, mon,thu, every 2 days, every 1h, monthly 1,15, lunar 1,15. With when: always'),
}

export const Trigger = {
  whenDevice: text('Wait for this sensor or device, by its name in get_home. Not with at'),
  when: text(
    'Its reading as get_home prints it: contact=open, temperatureC <= 24, motion=false for 2m. Without repeat it fires once, as it becomes true',
  ),
}

export const ScheduleId = text("Its id, or a routine's name")

export const Now = Type.Optional(Type.String({ description: "The home's time, with its offset" }))

const Times = {
  runsAt: Type.Optional(Type.String({ description: "When it next starts, with the home's offset" })),
  endsAt: Type.Optional(Type.String({ description: 'When it is put back' })),
}

export const Promised = Type.Optional(
  Type.Object({ id: Type.Optional(Type.String({ description: 'For cancel_schedule. A dry run has none' })), ...Times }),
)

export const ScheduleRow = Type.Object({
  id: Type.String(),
  name: Type.Optional(Type.String({ description: 'A saved routine has one' })),
  says: Type.String({ description: 'All of it in words' }),
  ...Times,
  paused: Type.Optional(Type.Boolean()),
  next: Choice(['on', 'off', 'change'], 'What its next step does'),
  devices: Type.Array(Type.String(), { description: 'Their uuids, or uuid:element' }),
})
