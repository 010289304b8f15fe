import { readdir } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { UriTemplate } from '@modelcontextprotocol/sdk/shared/uriTemplate.js'
import { GatewayError, SetupError } from '../base/errors.js'
import { isRecord } from '../base/json.js'
import { Listeners } from '../store/listeners.js'
import type { Stop } from '../store/store.js'
import { checkLength } from './arguments/lengths.js'
import { validatorFor } from './arguments/validate.js'
import type { Hooks, Item, Prompt, Resource, Tool } from './define.js'
import { currentUri } from './resources/panel-page.js'

export type Kind = Item['kind']
type ItemOf<K extends Kind> = Extract<Item, { kind: K }>

const MODULE_FILE = /(?<!\.d|\.test)\.m?[jt]s$/

/** The tools, resources and prompts that every transport serves. */
export class Catalog {
  readonly #items = {
    tool: new Map<string, Tool>(),
    resource: new Map<string, Resource>(),
    prompt: new Map<string, Prompt>(),
  }
  readonly #templates = new WeakMap<Resource, UriTemplate>()
  readonly #changes = new Listeners<Kind>()
  #hooks: { hooks: Hooks; only?: string }[] = []
  #chains = new WeakMap<Item, Required<Hooks>>()

  /** With `confirmCommands`, the tools that switch devices are listed as destructive. */
  constructor(readonly confirmCommands = false) {}

  /** Adds items, and tells connected clients. If one of them is refused, none is added. */
  register(...items: Item[]): void {
    for (const [index, item] of items.entries()) {
      if (!/^[\w.-]{1,128}$/.test(item.name)) {
        throw new SetupError(`"${item.name}" cannot name a ${item.kind}: use letters, digits, "_", "." and "-".`)
      }
      const duplicate = items.slice(0, index).some(({ kind, name }) => kind === item.kind && name === item.name)
      if (duplicate || this.#items[item.kind].has(item.name)) {
        throw new SetupError(`A ${item.kind} named "${item.name}" is registered already. Remove it first.`)
      }
      if (item.kind !== 'resource') validatorFor(item.input)
      else if (UriTemplate.isTemplate(item.uri)) this.#templates.set(item, new UriTemplate(item.uri))
    }
    for (const item of items) (this.#items[item.kind] as Map<string, Item>).set(item.name, item)
    for (const kind of new Set(items.map((item) => item.kind))) this.#changes.emit('change', kind)
  }

  /** Removes an item, and tells connected clients. False if there was none. */
  remove(kind: Kind, name: string): boolean {
    const removed = this.#items[kind].delete(name)
    if (removed) this.#changes.emit('change', kind)
    return removed
  }

  /** Registers every item, or list of items, that the modules of a folder export. */
  async load(folder: string | URL): Promise<void> {
    const path = typeof folder === 'string' ? resolve(folder) : fileURLToPath(folder)
    const files = (await readdir(path)).filter((file) => MODULE_FILE.test(file)).sort()
    const modules = await Promise.all(
      files.map((file) => import(pathToFileURL(join(path, file)).href) as Promise<object>),
    )
    const exported = new Set(modules.flatMap((module): unknown[] => Object.values(module).flat()))
    this.register(
      ...[...exported].filter((value): value is Item => isRecord(value) && String(value.kind) in this.#items),
    )
  }

  /** Adds guards, interceptors and error mappers for all items, or for those with one name. */
  use(hooks: Hooks, only?: string): Stop {
    const entry = { hooks, only }
    this.#setHooks([...this.#hooks, entry])
    return () => this.#setHooks(this.#hooks.filter((other) => other !== entry))
  }

  /**
   * An item's hooks, in the order in which they run. Hooks that were added first run first, and the item's own run
   * last.
   */
  hooksFor(item: Item): Required<Hooks> {
    let chain = this.#chains.get(item)
    if (!chain) {
      const layers = [...this.#hooks.filter(({ only }) => !only || only === item.name).map(({ hooks }) => hooks), item]
      chain = {
        guards: layers.flatMap(({ guards }) => guards ?? []),
        interceptors: layers.flatMap(({ interceptors }) => interceptors ?? []),
        errorMappers: layers.toReversed().flatMap(({ errorMappers }) => errorMappers ?? []),
      }
      this.#chains.set(item, chain)
    }
    return chain
  }

  onChange(listener: (kind: Kind) => void): Stop {
    return this.#changes.add('change', listener)
  }

  /** All items of one kind, including the unlisted ones. */
  all<K extends Kind>(kind: K): ItemOf<K>[] {
    return [...this.#items[kind].values()] as ItemOf<K>[]
  }

  get<K extends Kind>(kind: K, name: string): ItemOf<K> | undefined {
    return this.#items[kind].get(name) as ItemOf<K> | undefined
  }

  /** Like `get`, but it throws `not_found` if there is no such item. */
  find<K extends Kind>(kind: K, name: string): ItemOf<K> {
    const item = this.get(kind, name)
    if (item) return item
    throw new GatewayError(
      'not_found',
      `There is no ${kind} named ${JSON.stringify(name.slice(0, 128))}. List the ${kind}s to see what there is.`,
    )
  }

  isTemplate(resource: Resource): boolean {
    return this.#templates.has(resource)
  }

  /** The resource that a URI names, and the values of its template's variables. */
  resolve(uri: string): { resource: Resource; args: Record<string, string> } {
    checkLength('The URI', uri)
    const resources = this.all('resource')
    const current = currentUri(uri)
    const exact = resources.find((resource) => resource.uri === current && !this.isTemplate(resource))
    if (exact) return { resource: exact, args: {} }
    for (const resource of resources) {
      const variables = this.#templates.get(resource)?.match(uri)
      if (!variables) continue
      return {
        resource,
        args: Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, decode(String(value))])),
      }
    }
    throw new GatewayError(
      'not_found',
      `There is no resource ${JSON.stringify(uri.slice(0, 200))}. List the resources to see what there is.`,
    )
  }

  #setHooks(hooks: { hooks: Hooks; only?: string }[]): void {
    this.#hooks = hooks
    this.#chains = new WeakMap()
  }
}

function decode(component: string): string {
  try {
    return decodeURIComponent(component)
  } catch {
    return component
  }
}
