import type { FastifyBaseLogger } from 'fastify'
import { pino, type DestinationStream } from 'pino'
import { escapeControls } from './control-characters.js'
import { LogOutput } from './log-output.js'

interface LoggedError {
  type: string
  message: string
  stack?: string
  cause?: LoggedError
}

export function createLogger(level: string, stream?: DestinationStream): FastifyBaseLogger {
  const serializers = {
    err: (error: unknown) => describe(error),
    // Fastify logs the request and the reply with its own warnings. Their URLs and headers can hold secrets.
    req: ({ method }: { method?: string }) => ({ method }),
    res: ({ statusCode }: { statusCode?: number }) => ({ statusCode }),
  }
  const output = stream ?? new LogOutput((lines) => logger.error({ lines }, 'log lines were lost'))
  const logger: FastifyBaseLogger = pino({ level, serializers, hooks: { streamWrite: escapeControls } }, output)
  return logger
}

/**
 * Keeps only an error's type, message, stack and cause. Libraries put secrets, such as headers, in other properties.
 */
function describe(error: unknown, depth = 0): LoggedError {
  if (!(error instanceof Error)) return { type: typeof error, message: String(error) }
  const cause = error.cause !== undefined && depth < 3 ? describe(error.cause, depth + 1) : undefined
  return { type: error.name, message: error.message, stack: error.stack, cause }
}
