import type { FastifyBaseLogger } from 'fastify'
import { destination, pino, type DestinationStream } from 'pino'

interface LoggedError {
  type: string
  message: string
  stack?: string
  cause?: LoggedError
}

export function createLogger(level: string, stream: DestinationStream = standardOutput()): FastifyBaseLogger {
  const serializers = {
    err: (error: unknown) => describe(error),
    // Fastify adds these to its own warnings, and their URL and headers hold secrets.
    req: ({ method }: { method?: string }) => ({ method }),
    res: ({ statusCode }: { statusCode?: number }) => ({ statusCode }),
  }
  return pino({ level, serializers }, stream)
}

/** Writes the lines of one turn of the event loop together, since a write costs more than making a line does. */
function standardOutput(): DestinationStream {
  const output = destination({ sync: true })
  let lines = ''
  function flush(): void {
    if (lines !== '') output.write(lines)
    lines = ''
  }
  process.once('exit', flush)
  return {
    write(line) {
      if (lines === '') setImmediate(flush)
      lines += line
    },
  }
}

/** Libraries hang requests, headers and command arguments on their errors, so no other property is logged. */
function describe(error: unknown, depth = 0): LoggedError {
  if (!(error instanceof Error)) return { type: typeof error, message: String(error) }
  const cause = error.cause !== undefined && depth < 3 ? describe(error.cause, depth + 1) : undefined
  return { type: error.name, message: error.message, stack: error.stack, cause }
}
