const MAX_REASON_LENGTH = 400

/** An error and what caused it, outermost first. */
export function causesOf(error: unknown): Error[] {
  return error instanceof Error ? [error, ...causesOf(error.cause)] : []
}

/** Says which check failed, for the log. The provider tells the client only a vaguer text. */
export function reasonOf(error: unknown): string {
  const texts = causesOf(error).flatMap((cause: Error & { error_description?: string; error_detail?: string }) => [
    cause.error_description ?? cause.message,
    cause.error_detail,
  ])
  return [...new Set(texts.filter(Boolean))].join(': ').slice(0, MAX_REASON_LENGTH)
}
