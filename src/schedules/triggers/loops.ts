import { MINUTE } from '../../base/time-words.js'
import { plainSettings } from '../../home/activity/targets.js'
import type { Order } from '../../home/control/order.js'
import { includesElement } from '../../home/control/select/stored-targets.js'
import { isChange } from '../../home/control/undo/restore.js'
import { limits } from '../limits.js'
import type { Routine } from '../model/routine.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { isMet } from './condition.js'

/** "When it has been off for an hour, run it for ten minutes" is a cycle on purpose, and no loop. */
const ON_PURPOSE_MS = MINUTE

/** Marks the conditions that a triggered run is about to make true, so that the next run knows what led to it. */
export function passChainOn(record: ScheduleRecord, orders: readonly Order[], chain: string[] | undefined): void {
  if (!chain) return
  const changes = orders.flatMap(({ appliance, settings }) =>
    settings.filter(isChange).map((setting) => {
      const element = appliance.elements.find(({ id }) => id === setting.element)
      return { setting, readings: plainSettings(setting.set, element) }
    }),
  )
  for (const { when = [], watched = [] } of record.routines)
    for (const [index, condition] of when.entries()) {
      const isCaused = changes.some(
        ({ setting, readings }) => includesElement(condition.source, setting) && isMet(condition, readings),
      )
      const state = watched[index]
      if (state && isCaused && (condition.forMs ?? 0) < ON_PURPOSE_MS) state.chain = chain
    }
}

/** The triggers that have led to this routine's firing, in sequence. Removes the marks of `passChainOn`. */
export function takeChain({ watched = [] }: Routine): string[] {
  const chains = watched.map(({ chain = [] }) => chain)
  for (const state of watched) delete state.chain
  return chains.reduce((longest, chain) => (chain.length > longest.length ? chain : longest), [])
}

export function isLoop(routine: Routine, chain: string[]): boolean {
  return chain.length >= limits.chain && chain.includes(routine.id)
}
