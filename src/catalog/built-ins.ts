import type { Catalog } from './catalog.js'

/** Loads the built-in tools, resources and prompts. To add one, put a file in its folder. */
export async function loadBuiltIns(catalog: Catalog): Promise<void> {
  for (const folder of ['tools', 'resources', 'prompts']) await catalog.load(new URL(folder, import.meta.url))
}
