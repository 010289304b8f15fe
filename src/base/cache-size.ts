/** Options that limit the number of entries in an `LRUCache`. The option `max` would allocate all of them at once. */
export const upTo = (entries: number): { maxSize: number; sizeCalculation: () => number } => ({
  maxSize: entries,
  sizeCalculation: () => 1,
})
