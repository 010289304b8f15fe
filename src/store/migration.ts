import type { Redis } from 'ioredis'
import { SetupError } from '../base/errors.js'
import type { Settings } from '../settings/config.js'
import { existingSecret } from '../settings/generated-secret.js'
import { holdsStore } from './data-dir.js'
import { batchesOf, isLive, openEmbeddedFile, type EmbeddedFile, type Expiring } from './embedded-file.js'
import { expectKnownFormat } from './format.js'
import { GatewaySocket } from './gateway-socket.js'
import { Keyring, KEYRING_KEY, openRoot, tryToOpen } from './keyring.js'
import { MIGRATION_KEY } from './migration-mark.js'
import { storeUnavailable, type Store } from './store.js'

interface Mark {
  /** A digest that identifies the store which is being copied. */
  source: string
  /** The key prefixes that the copy writes. After an interruption, the next run deletes those keys first. */
  areas: string[]
}

const areaOf = (key: string): string => key.split(':', 1)[0] ?? key
const secondsLeft = ({ expiresAt = 0 }: Expiring): number => (expiresAt - Date.now()) / 1000

/**
 * Copies an embedded store into Redis. It copies every key without looking at its value, and never changes the source.
 */
export class Migration {
  /** Opens the sealed records of both the source and the copy. */
  readonly keyring: Keyring
  readonly #secrets: string[]
  readonly #root: string

  private constructor(
    private readonly source: EmbeddedFile,
    { SECRET_KEY, SECRET_KEY_PREVIOUS, DATA_DIR }: Settings,
  ) {
    // The gateway will start with the first of these. Many operators set their first SECRET_KEY when they move to
    // Redis.
    this.#secrets = [SECRET_KEY, existingSecret(DATA_DIR), SECRET_KEY_PREVIOUS].filter((secret) => secret !== undefined)
    this.#root = openRoot(source.values.get(KEYRING_KEY)?.value ?? '', this.#secrets)
    this.keyring = new Keyring(this.#root)
  }

  static async from(settings: Settings): Promise<Migration> {
    const { DATA_DIR } = settings
    if (!holdsStore(DATA_DIR)) throw new SetupError("DATA_DIR holds no store. Set it to the gateway's data folder.")
    if (await new GatewaySocket(DATA_DIR).isAnswered()) {
      throw new SetupError('A gateway is running on this DATA_DIR. Stop it first, or its next writes would be lost.')
    }
    const source = openEmbeddedFile(DATA_DIR, { readOnly: true })
    try {
      await expectKnownFormat({ get: async (key) => source.values.get(key)?.value })
      return new Migration(source, settings)
    } catch (error) {
      await source.root.close()
      throw error
    }
  }

  /** Prepares the target. Returns false if the copy is complete already, since a second copy would undo revocations. */
  async begin(target: Store, redis: Redis): Promise<boolean> {
    const source = this.keyring.digest('migration', '')
    const [marked, sealedRoot] = await Promise.all([target.get(MIGRATION_KEY), target.get(KEYRING_KEY)])
    const earlier = marked === undefined ? undefined : (JSON.parse(marked) as Mark)
    if (sealedRoot !== undefined) {
      if (!this.#secrets.some((secret) => tryToOpen(sealedRoot, secret) === this.#root)) throw occupied()
      if (!earlier) return false
    }
    if (earlier && earlier.source !== source) throw occupied()

    const areas = new Set([...(earlier?.areas ?? []), ...this.#areas()])
    for await (const keys of everyKeyIn(redis)) {
      const inTheWay = keys.filter((key) => areas.has(areaOf(key)))
      if (inTheWay.length > 0 && !earlier) throw occupied()
      await target.delete(...inTheWay)
    }
    await target.set(MIGRATION_KEY, JSON.stringify({ source, areas: [...areas] } satisfies Mark))
    return true
  }

  /** Copies all values and index members, and returns their number. */
  async copy(target: Store, onProgress: (copied: number) => void): Promise<number> {
    let copied = 0
    const wait = async (writes: Promise<void>[]): Promise<void> =>
      onProgress((copied += (await Promise.all(writes)).length))

    for await (const batch of batchesOf(this.source.values)) {
      const live = batch.filter(({ key, value }) => isLive(value) && key !== KEYRING_KEY)
      await wait(live.map(({ key, value }) => target.set(key, value.value, value.expiresAt && secondsLeft(value))))
    }
    for await (const batch of batchesOf(this.source.members)) {
      const live = batch.filter(({ value }) => isLive(value))
      await wait(live.map(({ key: [index, member], value }) => target.addMember(index, member, secondsLeft(value))))
    }
    return copied
  }

  /** Marks the copy as complete. Before this, a gateway refuses to start on the target. */
  async finish(target: Store): Promise<void> {
    await target.set(KEYRING_KEY, new Keyring(this.#secrets[0]!).seal(this.#root))
    await target.delete(MIGRATION_KEY)
  }

  close(): Promise<void> {
    return this.source.root.close()
  }

  *#areas(): Iterable<string> {
    for (const key of this.source.values.getKeys()) yield areaOf(key)
    for (const [index] of this.source.members.getKeys()) yield areaOf(index)
  }
}

/**
 * Lists keys of every Redis type, unlike `Store.scan`. A queue must be deleted completely, or BullMQ would ignore new
 * jobs whose ids it still knows.
 */
async function* everyKeyIn(redis: Redis): AsyncIterable<string[]> {
  try {
    yield* redis.scanStream({ count: 1000 })
  } catch (cause) {
    throw storeUnavailable(cause)
  }
}

function occupied(): SetupError {
  return new SetupError(
    "This Redis database holds another gateway's data, so nothing was copied. Name an empty one in REDIS_DB or " +
      'REDIS_URL. One start of a gateway on it is enough to cause this: if nobody signed in then, empty it.',
  )
}
