import { chromium } from 'playwright-core'
import { findProgram, needs } from './prerequisites.js'

// The headless shell is the same engine without a browser's own interface, which is drawn anew for each test's page.
const executablePath =
  process.env.CHROMIUM_PATH || findProgram('chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome')

export const needsChromium = needs('Chromium', executablePath)

/** For a file of browser tests on a busy machine. Each single wait still gives up after 30 seconds. */
export const BROWSER_TIMEOUT_MS = 600_000

/** A headless Chromium that closes with the test. */
export async function launchBrowser(t) {
  const browser = await chromium.launch({
    executablePath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      // With the panel's frame in a process of its own, a click just after a scroll can miss on a busy machine.
      '--disable-site-isolation-trials',
      // Chromium looks up its maker's hosts by itself, and MCP Inspector's page asks another host for fonts.
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
      '--no-proxy-server',
      // A page is closed before optimising its scripts has paid for itself.
      '--js-flags=--no-opt --no-maglev --single-threaded-gc',
    ],
  })
  t.teardown(() => browser.close())
  return browser
}

/** A page with cookies and storage of its own. `problems` collects console errors, uncaught errors and alerts. */
export async function openPage(t, browser, contextOptions = {}) {
  // Without a GPU, drawing the frames of transitions takes CPU from the other tests.
  const context = await browser.newContext({ locale: 'en-US', reducedMotion: 'reduce', ...contextOptions })
  t.teardown(() => context.close())
  const page = await context.newPage()
  const problems: string[] = []
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()))
  page.on('pageerror', (error) => problems.push(error.message))
  page.on('dialog', (dialog) => {
    problems.push(`${dialog.type()}: ${dialog.message()}`)
    return dialog.dismiss()
  })
  return { page, problems }
}
