import { readFileSync } from 'node:fs'
import { demoLogin } from '../../src/demo/accounts.js'
import { openPage } from '../support/browser.js'

const AXE = readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js')), 'utf8')

export const MARKUP = '<img src=x onerror=alert(1)>'

export const sees = (place, text) => place.getByText(text).first().waitFor()

export async function fillLogin(page, { email, password } = demoLogin) {
  const project = page.locator('[name=project]')
  await page.locator('[name=email]').fill(email)
  await page.locator('[name=password]').fill(password)
  if (await project.count()) await project.fill('demo')
}

/** Opens the playground at `fragment` and signs in. `tick` names the login page's checkboxes to tick. */
export async function enterPlayground(t, browser, gateway, options: any = {}) {
  const { user, tick = [], fragment = '', fakeClock, ...context } = options
  const { page, problems } = await openPage(t, browser, context)
  if (fakeClock) await page.clock.install()
  await page.goto(`${gateway.url}/playground${fragment}`)
  await page.locator('.welcome button').click()
  await fillLogin(page, user)
  for (const name of tick) await page.locator(`[name=${name}]`).check()
  await page.locator('[value=allow]').click()
  await page.locator('.workbench').waitFor()
  const panel = page.frameLocator('iframe')
  return { page, problems, panel, card: (name) => panel.getByRole('group', { name, exact: true }) }
}

/** All rules run, but describing what passed, and sending that out of the page, would take longer than the rules. */
async function axeViolations(frame) {
  if (!(await frame.evaluate('"axe" in window'))) await frame.evaluate(AXE)
  const options = JSON.stringify({ iframes: false, preload: false, resultTypes: ['violations'] })
  return frame.evaluate(`axe.run(${options}).then(({ violations }) => violations)`)
}

/** What axe finds serious or critical, in every frame of the page and in both themes, and any sideways scroll. */
export async function accessibilityFaults(page) {
  const faults: string[] = []
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' })
    for (const frame of page.frames()) {
      if (frame.parentFrame()) await frame.locator(`html[data-theme=${colorScheme}]`).waitFor()
      for (const { id, impact, nodes } of await axeViolations(frame)) {
        if (['serious', 'critical'].includes(impact)) faults.push(`${colorScheme}: ${id} at ${nodes[0].target}`)
      }
      if (await frame.evaluate('document.documentElement.scrollWidth > innerWidth')) faults.push('scrolls sideways')
    }
  }
  return faults
}
