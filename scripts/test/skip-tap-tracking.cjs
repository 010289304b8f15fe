// tap follows every promise, to tell which test an uncaught error belongs to. That takes a fifth of a busy test's time.
// Without it such an error still fails the run, and its stack says where it came from.
const { process } = globalThis
const idle = { enable: () => idle, disable: () => idle }

process.getBuiltinModule('node:async_hooks').createHook = () => idle
process.getBuiltinModule('node:module').syncBuiltinESMExports()
