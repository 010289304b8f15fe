/** Bounds an `LRUCache` by its number of entries. Its own `max` would set aside memory for all of them at the start. */
export const upTo = (entries: number): { maxSize: number; sizeCalculation: () => number } => ({
  maxSize: entries,
  sizeCalculation: () => 1,
})
