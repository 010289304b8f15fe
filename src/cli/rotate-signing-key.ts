import { parseArgs } from 'node:util'
import { SigningKeys } from '../oauth/signing-keys.js'
import { report, settingsFor, sharedOptions } from './operator/command.js'
import { withInstallation } from './operator/installation.js'

/** Adds a signing key to the store that the settings name. Running replicas load it by themselves. */
export async function rotateSigningKey(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: sharedOptions })
  await report(values, async () =>
    withInstallation(settingsFor(values), async (installation) => {
      const { kid, signsFrom } = await new SigningKeys(installation, installation.settings.ACCESS_TOKEN_TTL).rotate()
      return {
        data: { kid, signsFrom },
        lines: [
          `The key ${kid} signs access tokens from ${signsFrom.toISOString()}.`,
          'Tokens signed before then work until they expire, and nobody is signed out.',
        ],
      }
    }),
  )
}
