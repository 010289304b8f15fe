// Loaded first into every program under test. It takes away the desktop's browser and every host but this one.
import { registerHooks } from 'node:module'
import { Socket } from 'node:net'

const printInstead = `
  import { EventEmitter } from 'node:events'
  export default async (url) => {
    console.error('Would open ' + url)
    const launcher = new EventEmitter()
    setImmediate(() => launcher.emit('exit', 0))
    return launcher
  }`

registerHooks({
  resolve: (specifier, context, next) =>
    specifier === 'open'
      ? { url: `data:text/javascript,${encodeURIComponent(printInstead)}`, shortCircuit: true }
      : next(specifier, context),
})

// Every TCP client of Node comes through here, `fetch` and TLS too, before any name is looked up.
const { connect } = Socket.prototype
Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat()
  const host = typeof second === 'string' ? second : first.host
  if (!host || host === 'localhost' || host === '127.0.0.1') return connect.apply(this, args)
  throw new Error(`The tests allow no connection to ${host}`)
}
