import type { LRUCache } from 'lru-cache'
import type { Caller } from '../../base/caller.js'
import { GatewayError } from '../../base/errors.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import { ownerKey, ownerOf, type Owner } from '../owner.js'
import { NO_CHOICES, type Choice, type Choices } from './choices.js'

/** A read that was started ahead is used only this long. A slow request or a stream must not act on old choices. */
const READ_AHEAD_MS = 250

/** The householders' choices, one sealed record for each project and user. They outlive every connection. */
export class ChoiceStore {
  readonly #records: SealedRecords<Record<string, Choice>>
  readonly #opened: LRUCache<string, { key: string; sealed?: string; choices: Choices }>
  readonly #readAhead = new WeakMap<Caller, { reading: Promise<Choices>; since: number }>()

  constructor(
    private readonly storage: Storage,
    private readonly formerIdsOf: (projectId: string) => string[] = () => [],
  ) {
    this.#records = new SealedRecords(storage, 'home:choices')
    this.#opened = storage.keyring.memo()
  }

  /**
   * Asks the store every time. An unchanged record gives the same object, so the views that are built on it stay
   * cached.
   */
  async read(owner: Owner): Promise<Choices> {
    const id = ownerKey(owner)
    const known = this.#opened.get(id)
    const key = known?.key ?? this.#records.key(id)
    const sealed = await (known ? this.storage.store.get(key) : this.#readOrAdopt(owner, key))
    if (known && known.sealed === sealed) return known.choices
    const choices = sealed === undefined ? NO_CHOICES : this.#open(sealed)
    this.#opened.set(id, { key, sealed, choices })
    return choices
  }

  /**
   * Starts a read while a request is being admitted. The returned function gives that read to the request's first call.
   */
  readAhead(owner: Owner): (caller: Caller) => void {
    const reading = this.read(owner)
    // A call that uses this read gets its failure. Many requests make no call, so the failure must not count as
    // unhandled.
    reading.catch(() => undefined)
    return (caller) =>
      caller.project.id === owner.projectId && this.#readAhead.set(caller, { reading, since: performance.now() })
  }

  forCall(caller: Caller): Promise<Choices> {
    const ahead = this.#readAhead.get(caller)
    this.#readAhead.delete(caller)
    return ahead && performance.now() - ahead.since < READ_AHEAD_MS ? ahead.reading : this.read(ownerOf(caller))
  }

  /**
   * Changes the choice for one device or gang, and gives the result. If another writer was first, `change` runs again
   * on what that one stored. An empty choice takes the entry out.
   */
  async update(owner: Owner, address: string, change: (choice: Choice) => Choice): Promise<Choice> {
    // Reading first moves a former project id's record here, and refuses a record that cannot be opened.
    await this.read(owner)
    const stored = await this.#records.update(ownerKey(owner), (record = {}) => {
      const choices = new Map(Object.entries(record))
      const choice = change(choices.get(address) ?? {})
      if (Object.values(choice).some((value) => value !== undefined)) choices.set(address, choice)
      else choices.delete(address)
      return choices.size > 0 ? Object.fromEntries(choices) : undefined
    })
    return stored?.[address] ?? {}
  }

  /** Replaces the whole choice for one device or gang. */
  async write(owner: Owner, address: string, choice: Choice): Promise<void> {
    await this.update(owner, address, () => choice)
  }

  /**
   * A project gets a new id when it gets an alias. This moves the choices to the new id, so hidden devices stay hidden.
   */
  async #readOrAdopt(owner: Owner, key: string): Promise<string | undefined> {
    const { store } = this.storage
    const formerKeys = this.formerIdsOf(owner.projectId).map((id) =>
      this.#records.key(ownerKey({ ...owner, projectId: id })),
    )
    // One round trip reads all, the present key last. So a record that another replica moves meanwhile is still seen.
    const values = await Promise.all([...formerKeys, key].map((one) => store.get(one)))
    const own = values.pop()
    if (own !== undefined || values.every((sealed) => sealed === undefined)) return own
    for (const [index, sealed] of values.entries()) {
      if (sealed === undefined) continue
      await store.create(key, sealed)
      await store.delete(formerKeys[index]!)
    }
    return store.get(key)
  }

  #open(sealed: string): Choices {
    try {
      return new Map(Object.entries(this.#records.open(sealed)))
    } catch (cause) {
      const problem = "The householder's device choices cannot be read, so nothing was read or sent."
      throw new GatewayError('internal', `${problem} Tell the operator of this gateway.`, { cause })
    }
  }
}
