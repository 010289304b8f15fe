import { demoProjects } from '../../src/demo/accounts.js'
import { packagePath } from '../../src/base/package.js'
import { startGateway } from '../support/gateway.js'
import { FormBrowser } from '../support/sign-in.js'

/** Tokens name their issuer, so it stays the same whichever port the gateway gets. Nothing is sent there. */
const BASE_URL = 'http://localhost:3001'

export const fixtureFolder = (version) => packagePath('test', 'fixtures', `format-${version}`)

/** A gateway with the settings that every fixture was written under. `other` has no alias, and is known by its key. */
export async function startOnFixture(t, env) {
  const projects = { PROJECTS_FILE: '', IOT_API_KEY: demoProjects.demo.apiKey }
  const gateway = await startGateway(t, { env: { BASE_URL, ...projects, ...env } })
  const flow = (project) => ({
    browser: new FormBrowser(BASE_URL, ({ pathname, search }) => gateway.url + pathname + search),
    params: { resource: `${BASE_URL}/mcp/${project}` },
  })
  return { ...gateway, flow }
}
