import '../common/no-eval.js'
import { render } from 'preact'
import { Commands } from './commands.js'
import { app, followHost } from './host.js'
import { keepFresh } from './keep-fresh.js'
import { Listing, type Query } from './listing.js'
import { Panel } from './panel.js'
import type { Overview } from './rows.js'
import { Timers } from './timers.js'

let drawing = false
let opened = false
const listing = new Listing(draw)
const commands = new Commands(listing, draw)
const timers = new Timers(draw)

function draw(): void {
  if (drawing) return
  drawing = true
  queueMicrotask(() => {
    drawing = false
    render(<Panel listing={listing} commands={commands} timers={timers} />, document.body)
  })
}

function open({ location, room, name }: Query): void {
  opened = true
  // A model may send null or a blank for what it means to leave out.
  void listing.show({ location: location || undefined, room: room || undefined, name: name || undefined })
  timers.readIfDue()
}

function poll(): void {
  listing.refresh()
  timers.readIfDue()
}

app.addEventListener('toolinput', (input) => open(input.arguments ?? {}))
app.addEventListener('toolresult', (result) => {
  if (result.structuredContent) listing.preview(result.structuredContent as Overview)
  if (!opened) open({})
})
app.addEventListener('toolcancelled', () => opened || open({}))
app.addEventListener('hostcontextchanged', () => {
  followHost(app.getHostContext())
  draw()
})

app
  .connect()
  .then(() => keepFresh(poll, () => listing.pause()))
  .catch((error: unknown) => (listing.failure = { error }))
  .finally(() => {
    followHost(app.getHostContext())
    draw()
  })
