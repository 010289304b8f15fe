import { Listeners } from '../../store/listeners.js'
import type { Stop, Store } from '../../store/store.js'
import { ownerKey, type Owner } from '../owner.js'

const CHANNEL = 'home:devices-changed'

/** Tells every replica that a user's list of devices is not what it was. */
export class DeviceChanges {
  readonly #listeners = new Listeners<void>()

  constructor(private readonly store: Store) {}

  /** Feeds `listen`. `first` hears of each change before the listeners do. */
  watch(first: (ownerKey: string) => void): Promise<Stop> {
    return this.store.subscribe(CHANNEL, (key) => {
      first(key)
      this.#listeners.emit(key)
    })
  }

  listen(owner: Owner, listener: () => void): Stop {
    return this.#listeners.add(ownerKey(owner), listener)
  }

  /** The change has been made, so a store that is away must not fail it. */
  async announce(owner: Owner): Promise<void> {
    await this.store.publish(CHANNEL, ownerKey(owner)).catch(() => undefined)
  }
}
