/** Test processes share the cores and run most code only a few times, so V8's background work does not pay for itself. */
export const V8_FLAGS = [
  // Optimise only very hot JavaScript, and no WebAssembly. Node 20 knows the first flag, and later ones the second.
  '--interrupt-budget=1000000',
  '--invocation-count-for-turbofan=45000',
  '--liftoff-only',
  // Collect garbage seldom, and without helper threads.
  '--min-semi-space-size=16',
  '--initial-old-space-size=256',
  '--single-threaded-gc',
]
