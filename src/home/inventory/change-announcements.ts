import { Listeners } from '../../store/listeners.js'
import type { Stop, Store } from '../../store/store.js'
import { ownerKey, type Owner } from '../owner.js'

const CHANNEL = 'home:devices-changed'

/** Tells every replica that a user's list of devices has changed. */
export class DeviceChanges {
  readonly #listeners = new Listeners<void>()

  constructor(private readonly store: Store) {}

  /** Subscribes to the announcements for `listen`. `first` is called for each change before the listeners are. */
  watch(first: (ownerKey: string) => void): Promise<Stop> {
    return this.store.subscribe(CHANNEL, (key) => {
      first(key)
      this.#listeners.emit(key)
    })
  }

  listen(owner: Owner, listener: () => void): Stop {
    return this.#listeners.add(ownerKey(owner), listener)
  }

  /** It never throws. The change has been made already, so a store that is down must not turn it into an error. */
  async announce(owner: Owner): Promise<void> {
    await this.store.publish(CHANNEL, ownerKey(owner)).catch(() => undefined)
  }
}
