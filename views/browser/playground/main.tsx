import '../common/no-eval.js'
import { render } from 'preact'
import { Playground } from './playground.js'
import { pageUrl, root } from './server.js'

// Sign-in comes back to the public origin, and only there can it find what this page stored.
if (location.origin === new URL(pageUrl).origin) render(<Playground />, root)
else location.replace(pageUrl + location.hash)
