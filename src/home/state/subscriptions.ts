import type { ElementStates } from '../../rogo/records.js'
import type { Stop } from '../../store/store.js'
import type { View } from '../choices/assistant-view.js'
import type { CallContext } from '../call-context.js'
import { readReports, type Reports } from './reports.js'

export const POLL_INTERVAL_MS = 2000

interface Listener {
  uuid: string
  /** The state that the listener last knew. */
  seen: ElementStates | undefined
  changed: () => void
}

interface Watched {
  /** Gives the home without any request's signal, since a watch outlives the request that began it. */
  visit: () => CallContext
  listeners: Set<Listener>
  timer?: NodeJS.Timeout
}

/** The cloud pushes nothing, so each location is polled: once however many listen, and only while someone does. */
export class StateSubscriptions {
  readonly #byOwner = new Map<string, Watched>()

  async add(context: CallContext, visit: Watched['visit'], uuid: string, changed: () => void): Promise<Stop> {
    const { inventory, cloud } = context
    const { locationId } = await inventory.device(uuid)
    const sibling = [...(this.#byOwner.get(inventory.owner)?.listeners ?? [])].find((other) => other.uuid === uuid)
    const seen = sibling ? sibling.seen : (await readReports(cloud, locationId)).get(uuid)?.elements
    const listener = { uuid, changed, seen }

    const watched = this.#byOwner.get(inventory.owner) ?? { visit, listeners: new Set() }
    // The newest listener has the project's newest key.
    watched.visit = visit
    watched.listeners.add(listener)
    if (!this.#byOwner.has(inventory.owner)) this.#schedule(watched)
    this.#byOwner.set(inventory.owner, watched)

    return () => {
      if (!watched.listeners.delete(listener) || watched.listeners.size > 0) return
      clearTimeout(watched.timer)
      this.#byOwner.delete(inventory.owner)
    }
  }

  close(): void {
    for (const { timer, listeners } of this.#byOwner.values()) {
      clearTimeout(timer)
      listeners.clear()
    }
    this.#byOwner.clear()
  }

  #schedule(watched: Watched): void {
    const next = (): void => void (watched.listeners.size > 0 && this.#schedule(watched))
    // After a failure the next poll finds the same changes, as nothing was marked as seen.
    watched.timer = setTimeout(() => void poll(watched).then(next, next), POLL_INTERVAL_MS).unref()
  }
}

async function poll({ visit, listeners }: Watched): Promise<void> {
  const { cloud, inventory } = visit()
  const view = await inventory.view('recent')
  const locationOf = ({ uuid }: Listener): string | undefined => view.devices.get(uuid)?.locationId

  const pollLocation = async (locationId: string): Promise<void> => {
    const here = [...listeners].filter((listener) => locationOf(listener) === locationId)
    const reports = await readReports(cloud, locationId)
    const changed = here.filter((listener) => hasNews(listener, reports, view))
    if (changed.length === 0) return
    // Even the fact that a device changed is private. So its owner and the householder's choices are checked afresh.
    const fresh = await visit().inventory.view('fresh')
    for (const listener of changed) {
      if (!hasNews(listener, reports, fresh)) continue
      listener.seen = reports.get(listener.uuid)?.elements
      if (listeners.has(listener)) listener.changed()
    }
  }
  await Promise.allSettled(
    [...new Set([...listeners].flatMap((listener) => locationOf(listener) ?? []))].map(pollLocation),
  )
}

/**
 * Compares only the gangs that are visible now. So a hidden gang's report is no change, and hiding a gang is none
 * either.
 */
function hasNews({ uuid, seen }: Listener, reports: Reports, view: View): boolean {
  const shown = (state: ElementStates | undefined): string => JSON.stringify(view.visibleState(uuid, state) ?? {})
  return shown(reports.get(uuid)?.elements) !== shown(seen)
}
