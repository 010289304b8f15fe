/** The result of a read that we can do without: nothing if it fails or takes too long. */
export function within<Value>(milliseconds: number, read: Promise<Value>): Promise<Value | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, undefined)
    void read.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer))
  })
}
