import { walkLogin } from '../../support/sign-in.js'

/** The user's part in a command-line sign-in: fills in the login form, and goes back to the program's own listener. */
export async function approve(authorizationUrl: string) {
  const response = await fetch(await walkLogin(authorizationUrl))
  const page = await response.text()
  if (!response.ok) throw new Error(`The program refused its callback with ${response.status}: ${page}`)
}
