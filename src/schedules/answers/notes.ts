export const DRY_RUN = 'This was a dry run: nothing is stored.'

/** The sentences that apply, as one note. Nothing if none does. */
export function noteOf(...sentences: (string | false | undefined)[]): string | undefined {
  return sentences.filter(Boolean).join(' ') || undefined
}
