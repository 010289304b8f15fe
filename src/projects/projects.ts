import type { Settings } from '../settings/config.js'
import { demoProjects } from '../demo/accounts.js'
import { SetupError } from '../base/errors.js'
import { placeAt, zoneNamed } from '../base/home-time.js'
import type { Keyring } from '../store/keyring.js'
import type { Project } from '../base/project.js'
import { readProjectsFile, type ProjectEntry } from './projects-file.js'

/** What a project key looks like. A shorter name is a mistyped alias, and a key must fit in an HTTP header. */
const KEY_SHAPE = /^[!-~]{20,512}$/

type ZoneAndPlace = Pick<Project, 'timeZone' | 'place'>

/** Finds a project by its alias, or by its key if `ALLOW_KEY_IN_URL` permits that. */
export class Projects {
  #byAlias = new Map<string, Project>()
  #byKey = new Map<string, Project>()
  readonly #defaults: ZoneAndPlace

  constructor(
    private readonly settings: Settings,
    private readonly keyring: Keyring,
  ) {
    this.#defaults = this.#zoneAndPlace({})
    this.reload()
  }

  /** Reads the projects again. If the file has a mistake, this throws and keeps the current projects. */
  reload(): void {
    const byAlias = new Map<string, Project>()
    const byKey = new Map<string, Project>()
    const file = this.settings.PROJECTS_FILE
    for (const [id, entry] of this.#entries()) {
      if (byAlias.has(id)) throw new SetupError(`${file} defines "${id}", and so does IOT_API_KEY. Keep one.`)
      const duplicate = byKey.get(entry.apiKey)
      if (duplicate)
        throw new SetupError(`${file}: "${duplicate.id}" and "${id}" have the same apiKey. A key can have one alias.`)
      const { timeZone, place, ...fields } = entry
      const project = { ...fields, ...this.#zoneAndPlace(entry), id, configured: true }
      byAlias.set(id, project)
      byKey.set(entry.apiKey, project)
    }
    this.#byAlias = byAlias
    this.#byKey = byKey
  }

  get aliases(): string[] {
    return [...this.#byAlias.keys()]
  }

  get all(): Project[] {
    return [...this.#byAlias.values()]
  }

  get allowsKeys(): boolean {
    return this.settings.ALLOW_KEY_IN_URL ?? (this.settings.demo || this.#byAlias.size === 0)
  }

  only(): Project | undefined {
    return this.#byAlias.size === 1 ? this.#byAlias.values().next().value : undefined
  }

  resolve(aliasOrKey: string): Project | undefined {
    const project = this.#byAlias.get(aliasOrKey.toLowerCase())
    if (project || !this.allowsKeys || !KEY_SHAPE.test(aliasOrKey)) return project
    return this.#byKey.get(aliasOrKey) ?? this.#knownByKey(aliasOrKey)
  }

  /** The project of a stored connection, unless the operator has removed it since. */
  restore(id: string, apiKey?: string): Project | undefined {
    if (apiKey === undefined) return this.#byAlias.get(id)
    return (
      this.#byKey.get(apiKey) ?? (this.allowsKeys ? { id, configured: false, apiKey, ...this.#defaults } : undefined)
    )
  }

  /** All ids under which the project may have records: its current id, and the id that it had without an alias. */
  idsOf({ id, apiKey }: Project): string[] {
    return [...new Set([id, this.#knownByKey(apiKey).id])]
  }

  /** The ids under which this project stored records before it got its alias. */
  formerIdsOf(projectId: string): string[] {
    const project = this.restore(projectId)
    return project ? this.idsOf(project).filter((id) => id !== projectId) : []
  }

  #knownByKey(apiKey: string): Project {
    // An alias cannot contain "~", so this id never equals an alias.
    return {
      id: `~${this.keyring.digest('project', apiKey).slice(0, 22)}`,
      configured: false,
      apiKey,
      ...this.#defaults,
    }
  }

  #zoneAndPlace({
    timeZone = this.settings.DEFAULT_TIME_ZONE,
    place = this.settings.DEFAULT_PLACE,
  }: Partial<ProjectEntry>): ZoneAndPlace {
    return {
      ...(timeZone !== undefined && { timeZone: zoneNamed(timeZone) }),
      ...(place !== undefined && { place: placeAt(place) }),
    }
  }

  #entries(): [string, ProjectEntry][] {
    const { IOT_API_KEY, PROJECTS_FILE, demo } = this.settings
    const entries = PROJECTS_FILE ? readProjectsFile(PROJECTS_FILE) : []
    if (IOT_API_KEY) entries.unshift(['default', { apiKey: IOT_API_KEY }])
    return demo && entries.length === 0 ? Object.entries(demoProjects) : entries
  }
}
