import type { Catalog } from './catalog.js'

/** A file in one of these folders is all it takes to add an item. */
export async function loadBuiltIns(catalog: Catalog): Promise<void> {
  for (const folder of ['tools', 'resources', 'prompts']) await catalog.load(new URL(folder, import.meta.url))
}
