import { Type } from '@sinclair/typebox'
import { definePrompt } from '../define.js'
import { LocationName } from '../schemas/arguments.js'
import { atLocation, userSays } from '../schemas/prompt-text.js'

export const leaveHome = definePrompt({
  name: 'leave_home',
  title: 'Leave the home',
  description: 'Switch off lights, fans, air conditioners and TVs, lock up, and report what is left.',
  input: Type.Object({ location: Type.Optional(LocationName) }),
  complete: { location: (typed, { home }) => home.complete('location', typed) },
  run: ({ location }) =>
    userSays(
      `I am leaving my home${atLocation(location)}.`,
      'Call control_home with all: true, power: "off" and lock: "lock". Then call get_home.',
      'Tell me what was not confirmed, which plugs and switches are still on, and what is still open.',
      'Ask me before you switch those off or close a gate: one may be the fridge, and I may still be inside.',
    ),
})
