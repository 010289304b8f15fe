// How far a whole run has got with each test file. The marks are files, so that they outlast a worker that dies.
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export class Queue {
  /** Each run has a folder of its own, or two runs at once would share out the files. */
  constructor(readonly folder: string) {}

  /** True for the first worker that asks, since only that one makes the file's folder. */
  take(source: string): boolean {
    return mkdirSync(this.#marksOf(source), { recursive: true }) !== undefined
  }

  noteError(source: string, text: string): void {
    appendFileSync(this.#marksOf(source, 'errors'), text)
  }

  finish(source: string): void {
    writeFileSync(this.#marksOf(source, 'finished'), '')
  }

  /** What tap cannot report, because the worker was gone. Empty if every file ran to its end. */
  looseEnds(sources: string[]): string[] {
    const taken = sources.filter((source) => existsSync(this.#marksOf(source)))
    const cutShort = taken.filter((source) => !existsSync(this.#marksOf(source, 'finished')))
    const lines = cutShort.map((source) => `${source} did not finish.${this.#errorsOf(source)}`)
    const notRun = sources.length - taken.length
    return notRun > 0 ? [...lines, `${notRun} of ${sources.length} test files did not run.`] : lines
  }

  #errorsOf(source: string): string {
    const path = this.#marksOf(source, 'errors')
    return existsSync(path) ? ` Uncaught meanwhile: ${readFileSync(path, 'utf8')}` : ''
  }

  #marksOf(source: string, mark = ''): string {
    return join(this.folder, encodeURIComponent(source), mark)
  }
}
