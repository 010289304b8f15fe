import { SetupError } from '../base/errors.js'
import type { Store } from './store.js'

/** This key exists in Redis while `migrate-store` is copying, or after it was interrupted. */
export const MIGRATION_KEY = 'migration'

export async function expectNoMigration(store: Store): Promise<void> {
  if ((await store.get(MIGRATION_KEY)) === undefined) return
  throw new SetupError('migrate-store has not finished copying into this Redis. Let it finish, or run it again.')
}
