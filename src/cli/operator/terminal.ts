import { createInterface } from 'node:readline'
import { toJson } from '../../base/control-characters.js'
import { SetupError } from '../../base/errors.js'

const QUIET_MS = 1000
const PROGRESS_INTERVAL_MS = { terminal: 200, file: 5000 }

export const exitCodes = { done: 0, failed: 1, noSuchUser: 2, notConfirmed: 3 } as const

/** An error with its own exit code, so that a script can tell it from other failures. */
export class Refusal extends SetupError {
  constructor(
    message: string,
    readonly exitCode: number,
  ) {
    super(message)
  }
}

/** What a command found: `data` for `--json`, and `lines` for a person. */
export interface Report {
  data: object
  lines: string[]
  exitCode?: number
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

/** Prints a command's report to standard output, and its progress and questions to standard error. */
export class Terminal {
  #nextProgressAt = performance.now() + QUIET_MS
  #hasOpenLine = false

  /** Shows progress, but only after the command has run for a second. */
  readonly progress = (text: string): void => {
    if (performance.now() < this.#nextProgressAt) return
    const { isTTY } = process.stderr
    this.#nextProgressAt = performance.now() + PROGRESS_INTERVAL_MS[isTTY ? 'terminal' : 'file']
    process.stderr.write(isTTY ? `\r${text}\x1b[K` : `${text}\n`)
    this.#hasOpenLine = isTTY
  }

  clearProgress(): void {
    if (this.#hasOpenLine) process.stderr.write('\r\x1b[K')
    this.#hasOpenLine = false
  }

  /** Asks a yes-or-no question. No answer means no, as when a script runs the command without input. */
  async confirm(question: string): Promise<boolean> {
    this.clearProgress()
    process.stderr.write(`${question} [y/N] `)
    const input = createInterface({ input: process.stdin })
    const answer = await input[Symbol.asyncIterator]().next()
    input.close()
    process.stdin.destroy()
    if (!process.stdin.isTTY) process.stderr.write('\n')
    return !answer.done && /^y(es)?$/i.test(answer.value.trim())
  }

  print({ data, lines }: Report, asJson: boolean): void {
    this.clearProgress()
    // A client chooses its own name, and must not get to write escape codes to an operator's terminal.
    const plain = lines.map((line) => line.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ' '))
    console.log(asJson ? toJson(data, 2) : plain.join('\n'))
  }
}
