import { Type, type TString } from '@sinclair/typebox'
import { Choice } from './arguments.js'

const text = (description: string): TString => Type.String({ description })

export const Timing = {
  at: text("Later, in the home's own time: +20m, 21:30, tomorrow 6:00, Sat 07:30, 2026-12-24 06:00"),
  duration: text('Then put it back; "on" ends off. 30s, 15m, 2h30m'),
  repeat: text('With at: daily, weekdays, weekends, mon,thu. With when: always'),
}

export const Trigger = {
  whenDevice: text('Wait for this sensor or device, by its name in get_home. Not with at'),
  when: text(
    'Its reading as get_home prints it: contact=open, motion=true, temperatureC <= 24. Fires once, as it becomes true',
  ),
}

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
  says: Type.String({ description: 'All of it in words' }),
  ...Times,
  next: Choice(['on', 'off', 'change'], 'What its next step does'),
  devices: Type.Array(Type.String(), { description: 'Their uuids, or uuid:element' }),
})
