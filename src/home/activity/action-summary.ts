import { changesIn, type AskedChanges } from '../control/plan/changes.js'

/** What was done, in a form that can be put into either language. It names no device, since one may be hidden later. */
export type ActionSummary =
  | { kind: 'change'; changes: AskedChanges }
  /** A command by uuid, in the tool's own words. */
  | { kind: 'direct'; words: string }
  | { kind: 'update'; fields: string[] }
  | { kind: 'scene' | 'undo' | 'delete' | 'schedule' | 'cancel' | 'putBack' }

const PLAIN_WORDS = {
  scene: 'run a scene',
  undo: 'undo',
  delete: 'delete',
  schedule: 'make a schedule',
  cancel: 'cancel a schedule',
  putBack: 'put back at the end of a duration',
}

export function actionInWords(deed: ActionSummary): string {
  if (deed.kind === 'change') return changesInWords(deed.changes)
  if (deed.kind === 'direct') return deed.words
  return deed.kind === 'update' ? `update ${deed.fields.join(', ')}` : PLAIN_WORDS[deed.kind]
}

/** A request's changes, without its targets. */
export function changesOf(request: AskedChanges): AskedChanges {
  return Object.fromEntries(changesIn(request).map((change) => [change, request[change]]))
}

/** Such as `power on, brightness 40`. */
export function changesInWords(changes: AskedChanges): string {
  const word = (change: keyof AskedChanges): string =>
    change === 'lock' ? changes.lock! : `${change} ${changes[change]}`
  return changesIn(changes).map(word).join(', ')
}
