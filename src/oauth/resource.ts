import { unescape } from 'node:querystring'
import type { Project } from '../base/project.js'
import type { Projects } from '../projects/projects.js'

const PROTECTED_PATH = /^\/(?:(?:mcp|sse)(?:\/(?<project>[^/]+))?|api(?:\/.+)?|ws)$/

/** One of this gateway's protected URLs (RFC 8707). */
export interface Resource {
  /** The canonical form. */
  url: string
  /** Set when the URL names a project. */
  project?: Project
}

export class Resources {
  readonly #base: URL

  constructor(
    private readonly baseUrl: string,
    private readonly projects: Projects,
  ) {
    this.#base = new URL(`${baseUrl}/`)
  }

  /** What a client means when it names no resource, or only the origin. */
  get default(): string {
    return `${this.baseUrl}/mcp`
  }

  /** Undefined for another server's URL, an unknown path or an unknown project. */
  parse(text: string): Resource | undefined {
    const url = URL.parse(text)
    if (url?.origin !== this.#base.origin) return undefined
    const pathname = url.pathname.replace(/(?<!\/)\/+$/, '')
    if (pathname === '' || `${pathname}/` === this.#base.pathname) return { url: this.default }
    if (!pathname.startsWith(this.#base.pathname)) return undefined
    return this.atPath(pathname.slice(this.#base.pathname.length - 1))
  }

  /** `path` is percent-encoded, and relative to the base URL. */
  atPath(path: string): Resource | undefined {
    const match = PROTECTED_PATH.exec(path)
    if (!match) return undefined
    const url = this.baseUrl + path
    const name = match.groups?.project
    if (name === undefined) return { url }
    const project = this.projects.resolve(unescape(name))
    return project && { url, project }
  }
}
