import { writeSync } from 'node:fs'

const MAX_BACKLOG_BYTES = 4 * 1024 * 1024
const RETRY_MS = 20
const EXIT_WAIT_MS = 500
const LINE_END = 10

let lost = 0

/** How many log lines could not be written since the process started. */
export const lostLogLines = (): number => lost

/** Writes the log to standard output. If the output is full, closed or not read, it drops lines and does not block. */
export class LogOutput {
  // Reading this property also makes Node switch a pipe or socket to non-blocking writes.
  readonly #fd = process.stdout.fd
  #lines = ''
  readonly #backlog: Buffer[] = []
  #backlogBytes = 0
  #retry: NodeJS.Timeout | undefined
  #isMidLine = false
  #isTorn = false
  #reported = lost

  /** `onResume` is called with the number of lost lines, once the log can be written again. */
  constructor(private readonly onResume: (lostLines: number) => void) {
    process.once('exit', () => this.#flushAtExit())
  }

  /** Writes the lines of one turn of the event loop together, since a write costs more than making a line does. */
  write(line: string): void {
    if (this.#lines === '') setImmediate(() => this.#flush())
    this.#lines += line
  }

  #flush(): void {
    const chunk = Buffer.from(this.#lines)
    this.#lines = ''
    if (this.#backlogBytes > MAX_BACKLOG_BYTES) lost += linesIn(chunk)
    else if (chunk.length > 0) {
      this.#backlog.push(chunk)
      this.#backlogBytes += chunk.length
    }
    if (!this.#retry) this.#drain()
  }

  #drain(): void {
    this.#retry = undefined
    try {
      while (this.#backlog[0]) this.#writeSome(this.#backlog[0])
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return this.#dropBacklog()
      this.#retry = setTimeout(() => this.#drain(), RETRY_MS).unref()
      return
    }
    if (lost > this.#reported) this.onResume(lost - this.#reported)
    this.#reported = lost
  }

  #writeSome(chunk: Buffer): void {
    // The last write ended in the middle of a line, so start a new line.
    if (this.#isTorn) writeSync(this.#fd, '\n')
    this.#isTorn = false
    const written = writeSync(this.#fd, chunk)
    this.#isMidLine = chunk[written - 1] !== LINE_END
    this.#backlogBytes -= written
    if (written < chunk.length) this.#backlog[0] = chunk.subarray(written)
    else this.#backlog.shift()
  }

  #dropBacklog(): void {
    for (const chunk of this.#backlog.splice(0)) lost += linesIn(chunk)
    this.#backlogBytes = 0
    this.#isTorn ||= this.#isMidLine
  }

  #flushAtExit(): void {
    const deadline = Date.now() + EXIT_WAIT_MS
    this.#flush()
    while (this.#backlog.length > 0 && Date.now() < deadline) {
      // Timers do not run while the process exits, so this sleeps by blocking.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS)
      this.#drain()
    }
  }
}

function linesIn(chunk: Buffer): number {
  return chunk.toString('latin1').split('\n').length - 1
}
