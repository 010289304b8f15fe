import t from 'tap'
import { launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { eventually } from '../support/eventually.js'
import { connect } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { runCommand } from '../support/process.js'
import manifest from './package.json' with { type: 'json' }
import { runProgram } from './support/programs.js'

const INSPECTOR = '@modelcontextprotocol/inspector'
const LAMP = 'Đèn cây'

/** Starts the demo as a newcomer does, and reads what it tells them. */
async function startDemo(t) {
  const run = runCommand(t, [], { env: { PORT: `${await freePort()}` } })
  const banner = /Try it +(\S+)[^]*Login +(\S+)\s+Password +(\S+)\s+Inspector +npx (\S+) (.*)\n/
  const [, url, email, password, inspectorPackage, args] = await eventually(
    'the banner',
    () => banner.exec(run.stdout),
    90_000,
  )
  return { url, email, password, inspectorPackage, inspectorArgs: args.split(' ') }
}

async function openInspector(t, args) {
  const env = {
    HOST: '127.0.0.1',
    CLIENT_PORT: `${await freePort()}`,
    MCP_SANDBOX_PORT: '0',
    MCP_APP_ORIGIN_PORT: '0',
    MCP_AUTO_OPEN_ENABLED: 'false',
    MCP_INSPECTOR_SECRET_STORE: 'file',
  }
  const inspector = runProgram(t, 'mcp-inspector', args, { env })
  const { page } = await openPage(t, await launchBrowser(t), { viewport: { width: 1400, height: 900 } })
  page.setDefaultTimeout(60_000)
  await page.goto(await inspector.printed(/(http:\S+TOKEN=\w+)\s/))
  return page
}

t.test('the Inspector command that the demo prints', needsChromium, async (t) => {
  const demo = await startDemo(t)
  const major = Number.parseInt(manifest.devDependencies[INSPECTOR])
  t.equal(demo.inspectorPackage, `${INSPECTOR}@${major}`, 'it names the major version that is checked here')
  const page = await openInspector(t, demo.inspectorArgs)
  const openTab = (name) => page.getByRole('banner').getByText(name, { exact: true }).click()
  const witness = await connect(t, demo)
  async function lamp() {
    const { devices } = (await witness.callTool({ name: 'get_home', arguments: {} })).structuredContent
    return devices.find(({ name }) => name === LAMP)
  }

  await t.test('connects through the login page', async (t) => {
    await page.getByRole('switch', { name: /^Connect/ }).press('Space')
    await page.getByLabel('Email').fill(demo.email)
    t.match(await page.getByRole('heading', { level: 1 }).innerText(), 'MCP Inspector')
    await page.getByLabel('Password').fill(demo.password)
    await page.keyboard.press('Enter')
    await page.getByText('Connected', { exact: true }).waitFor()
    t.match(await page.getByRole('banner').innerText(), 'iot-cloud-mcp')
  })

  await t.test('lists every tool, and switches a lamp from a form', async (t) => {
    await openTab('Tools')
    const { tools } = await witness.listTools()
    t.equal(await page.getByRole('heading', { name: /^Tools \(/ }).innerText(), `Tools (${tools.length})`)

    const { uuid, state } = await lamp()
    t.equal(state.power, 'off')
    await page.getByRole('button', { name: 'control_device_simple' }).click()
    await page.getByRole('textbox', { name: 'uuid' }).fill(uuid)
    await page.getByRole('textbox', { name: 'action' }).click()
    await page.getByRole('option', { name: 'turn_on' }).click()
    await page.getByRole('button', { name: 'Execute Tool' }).click()
    await page.getByText('"confirmed"').first().waitFor()
    t.equal((await lamp()).state.power, 'on')
  })

  await t.test('hosts the panel, whose switch reaches the lamp', async (t) => {
    await openTab('Apps')
    await page.getByText('Show the control panel').first().click()
    await page.getByRole('button', { name: 'Open App' }).click()
    const panel = page.frameLocator('iframe').frameLocator('iframe')
    await panel.getByRole('switch', { name: LAMP, checked: true }).click()
    await panel.getByRole('switch', { name: LAMP, checked: false }).and(panel.locator('[aria-busy=false]')).waitFor()
    t.equal((await lamp()).state.power, 'off')
  })
})
