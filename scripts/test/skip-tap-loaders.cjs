// tap has no option to leave out its module loaders, which serve coverage, `--changed` and `t.mockImport`. These tests
// use none of those, and the loaders add a second to each process, spawned gateways included. If a later tap ignores
// this file, the tests only get slower.
const { process } = globalThis
const nodeModule = process.getBuiltinModule('node:module')
const { register } = nodeModule

nodeModule.register = (loader, ...rest) => (`${loader}`.includes('/@tapjs/') ? undefined : register(loader, ...rest))
nodeModule.syncBuiltinESMExports()
process.env.__TAPJS_PROCESSINFO_TESTING_NO_REGISTER__ = `${process.pid}`
