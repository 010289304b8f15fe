import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'

export const fetchUser = defineTool({
  name: 'fetch_user',
  title: 'Get the user profile',
  description: "Read the user's profile.",
  effect: 'read',
  input: Type.Object({}),
  output: Type.Object(
    {
      userId: Type.String(),
      userMode: Type.Number({ description: '0 is enabled, 1 disabled' }),
      utc: Type.Optional(Type.Number({ description: 'Hours ahead of UTC' })),
    },
    { additionalProperties: true },
  ),
  run: (_, { home }) => home.user(),
})
