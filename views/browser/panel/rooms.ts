import { callTool } from './host.js'
import type { Overview } from './rows.js'

const GROUPS_A_CALL = 200

interface Place {
  uuid: string
  label: string
  locationId?: string
}

/** The rooms that the filter offers. `get_home` names all of them only for a small home that is shown whole. */
export class Rooms {
  readonly #names = new Set<string>()
  #hasAll = false
  #loading = false

  constructor(private readonly changed: () => void) {}

  has(name: string): boolean {
    return this.#names.has(name)
  }

  /** In alphabetical order, with "Room 9" before "Room 10". */
  sorted(): string[] {
    return [...this.#names].sort(new Intl.Collator(document.documentElement.lang, { numeric: true }).compare)
  }

  /** Takes the rooms of an answer, and lists the others once. If that fails, it tries again with the next answer. */
  note(overview: Overview, query: { location?: string; room?: string }): void {
    for (const name of overview.rooms) this.#names.add(name)
    this.#hasAll ||= !query.room && !overview.note?.includes('list_groups')
    if (this.#hasAll || this.#loading) return
    this.#loading = true
    void this.#listAll(query.location && (overview.devices[0]?.location ?? query.location))
      .catch(() => undefined)
      .finally(() => {
        this.#loading = false
        this.changed()
      })
  }

  /** Whether the filter lacks some rooms because they could not be listed. */
  get incomplete(): boolean {
    return this.#names.size > 0 && !this.#hasAll && !this.#loading
  }

  async #listAll(location: string | undefined): Promise<void> {
    const { locations = [] } = location ? await callTool<{ locations?: Place[] }>('list_locations', {}) : {}
    const locationId = locations.find(({ uuid, label }) => location === uuid || location === label)?.uuid
    for (let offset: number | undefined = 0; offset !== undefined;) {
      const page: { groups: Place[]; nextOffset?: number } = await callTool('list_groups', {
        locationId,
        offset,
        limit: GROUPS_A_CALL,
      })
      for (const { uuid, label } of page.groups) this.#names.add(label.trim() ? label : uuid)
      offset = page.nextOffset
    }
    this.#hasAll = true
  }
}
