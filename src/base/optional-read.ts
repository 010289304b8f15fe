/** Waits for a read that the caller can do without. Returns undefined if the read fails or takes too long. */
export function within<Value>(milliseconds: number, read: Promise<Value>): Promise<Value | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, undefined)
    void read.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer))
  })
}
