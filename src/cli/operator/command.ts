import { escapeControls, toJson } from '../../base/control-characters.js'
import { GatewayError, SetupError } from '../../base/errors.js'
import { loadSettings } from '../../settings/load.js'
import type { Settings } from '../../settings/config.js'
import { explainStoreFault } from '../../store/open-store.js'
import { exitCodes, Refusal, Terminal, type Report } from './terminal.js'

export const flag = { type: 'boolean', default: false } as const
export const text = { type: 'string' } as const
export const sharedOptions = { json: flag, demo: flag }

export function settingsFor({ demo }: { demo: boolean }): Settings {
  return loadSettings({ env: process.env, envFile: '.env', demo })
}

/** Runs `work`, prints its report or its error, and sets the exit code. */
export async function report(
  { json }: { json: boolean },
  work: (terminal: Terminal) => Promise<Report>,
): Promise<void> {
  const terminal = new Terminal()
  try {
    const result = await work(terminal)
    terminal.print(result, json)
    process.exitCode = result.exitCode ?? exitCodes.done
  } catch (thrown) {
    terminal.clearProgress()
    const error = explainStoreFault(thrown)
    if (!(error instanceof SetupError || error instanceof GatewayError)) throw error
    console.error(escapeControls(error.message))
    if (json) console.log(toJson({ error: error.message }))
    process.exitCode = error instanceof Refusal ? error.exitCode : exitCodes.failed
  }
}
