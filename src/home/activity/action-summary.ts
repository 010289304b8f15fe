import { changesIn, type AskedChanges } from '../control/plan/changes.js'

const ACTION_WORDS = {
  scene: 'run a scene',
  undo: 'undo',
  delete: 'delete',
  schedule: 'make a schedule',
  edit: 'change a schedule',
  pause: 'pause a schedule',
  resume: 'resume a schedule',
  skipNext: 'skip the next run of a schedule',
  cancel: 'cancel a schedule',
  run: 'run a routine',
  notify: 'send a notice',
  putBack: 'put back at the end of a duration',
}

/** What was asked for, in a form that can be put into either language. It names no device, since one may be hidden later. */
export type ActionSummary =
  | { kind: 'change'; changes: AskedChanges }
  /** A command by uuid, in the tool's own words. */
  | { kind: 'direct'; words: string }
  | { kind: 'update'; fields: string[] }
  | { kind: 'pause'; until?: number }
  | { kind: Exclude<keyof typeof ACTION_WORDS, 'pause'> }

export function actionInWords(action: ActionSummary): string {
  if (action.kind === 'change') return changesInWords(action.changes)
  if (action.kind === 'direct') return action.words
  return action.kind === 'update' ? `update ${action.fields.join(', ')}` : ACTION_WORDS[action.kind]
}

/** A request's changes, without its targets. */
export function changesOf(request: AskedChanges): AskedChanges {
  return Object.fromEntries(changesIn(request).map((change) => [change, request[change]]))
}

/** Such as `power on, brightness 40`. */
export function changesInWords(changes: AskedChanges): string {
  return settingsInWords(changesOf(changes))
}

export function settingsInWords(settings: object): string {
  return Object.entries(settings)
    .map(([name, value]) => (name === 'lock' ? String(value) : `${name} ${String(value)}`))
    .join(', ')
}
