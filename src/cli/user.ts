import { parseArgs } from 'node:util'
import { SetupError } from '../base/errors.js'
import { flag, report, settingsFor, sharedOptions, text } from './operator/command.js'
import { withInstallation } from './operator/installation.js'
import { disconnect, erase, show } from './user/actions.js'
import { findUser } from './user/find-user.js'

const actions = new Map(Object.entries({ show, disconnect, erase }))

export async function user(args: string[]): Promise<void> {
  const options = { ...sharedOptions, project: text, yes: flag }
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true })
  await report(values, async (terminal) => {
    const [verb = '', name, ...surplus] = positionals.map((word) => word.trim())
    const action = actions.get(verb)
    if (!action || !name || surplus.length > 0) {
      throw new SetupError('Write "user show", "user disconnect" or "user erase", and then one email or user id.')
    }
    return withInstallation(settingsFor(values), async (installation) => {
      const found = await findUser(installation, name, values.project)
      return action({ installation, user: found, terminal, isConfirmed: values.yes })
    })
  })
}
