import { SetupError } from '../base/errors.js'
import type { Store } from './store.js'

export const FORMAT_VERSION = 1
const KEY = 'format-version'

/** Marks an empty store with this release's format, and refuses one that a later release wrote. */
export async function checkFormat(store: Store): Promise<void> {
  await store.create(KEY, String(FORMAT_VERSION))
  await expectKnownFormat(store)
}

export async function expectKnownFormat(store: Pick<Store, 'get'>): Promise<void> {
  const found = await store.get(KEY)
  if (found === undefined || Number(found) === FORMAT_VERSION) return
  throw new SetupError(
    `The store has format version ${found}, and this release reads version ${FORMAT_VERSION}. ` +
      'Run the newer release that wrote it, or restore a backup from before the upgrade.',
  )
}
