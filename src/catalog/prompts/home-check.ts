import { Type } from '@sinclair/typebox'
import { definePrompt } from '../define.js'
import { LocationName } from '../schemas/arguments.js'
import { atLocation, userSays } from '../schemas/prompt-text.js'

export const homeCheck = definePrompt({
  name: 'home_check',
  title: 'Check the home',
  description: 'What is on, open, offline or low on battery.',
  input: Type.Object({ location: Type.Optional(LocationName) }),
  complete: { location: (typed, { home }) => home.complete('location', typed) },
  run: ({ location }) =>
    userSays(
      `Check my home${atLocation(location)} with get_home, following nextOffset to the end.`,
      'Tell me first of smoke and of anything open or unlocked, then what is on, what is offline, and which batteries are at 20% or less.',
      'Say so where the state is only the last infrared command. Change nothing.',
    ),
})
