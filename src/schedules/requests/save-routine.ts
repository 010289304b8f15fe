import { GatewayError } from '../../base/errors.js'
import { quote } from '../../home/answers/error-messages.js'
import { nameOf } from '../../home/devices/appliances.js'
import { match, Tier } from '../../home/names/match.js'
import { noteOf } from '../answers/notes.js'
import type { Call } from '../dependencies.js'
import { startsByItself } from '../model/routine-queries.js'
import { requireLastingGateway, type AskedRoutine } from './asked.js'
import { checkRoutine } from './check-routine.js'
import { save, type Saved } from './save.js'

/** `activate_scene` runs scenes and routines by name, so the two must not share one. */
export async function saveRoutine(call: Call, asked: AskedRoutine & { name: string }): Promise<Saved> {
  const { caller, home } = call
  requireLastingGateway(caller)
  const name = asked.name.trim().replace(/\s+/g, ' ')
  const { found, tier } = match(name, (await home.commands.readScenes()).scenes)
  const scene = found[0] && quote(nameOf(found[0].record))
  if (scene && tier < Tier.words)
    throw new GatewayError(
      'invalid_arguments',
      `Nothing was saved. The scene ${scene} has that name. Give the routine another.`,
    )

  const checked = await checkRoutine(home, { ...asked, name })
  const saved = await save(call, checked, asked.dryRun)
  const note = noteOf(
    saved.note,
    !startsByItself(checked.definition) && 'activate_scene runs it by its name.',
    scene && `In activate_scene, ${quote(name)} now means this routine. The scene ${scene} runs by its own whole name.`,
  )
  return { ...saved, note: note! }
}
