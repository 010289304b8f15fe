import { Type } from '@sinclair/typebox'

export const Login = Type.Object({
  email: Type.String({ minLength: 1, maxLength: 320 }),
  password: Type.String({ minLength: 1, maxLength: 1024 }),
  project: Type.Optional(Type.String({ description: 'The alias of the project. Needed if there are several.' })),
  read_only: Type.Optional(Type.Boolean({ description: 'The token may look, but change nothing.' })),
  allow_unlock: Type.Optional(Type.Boolean({ description: 'The token may unlock doors and open gates.' })),
})

export const Token = Type.Object({
  access_token: Type.String(),
  token_type: Type.Literal('Bearer'),
  expires_in: Type.Integer({ description: 'Seconds.' }),
})
