import { copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { demoProjects } from '../../src/demo/accounts.js'
import { packagePath } from '../../src/base/package.js'
import { startGateway, temporaryFolder } from '../support/gateway.js'
import { redisCommand, startRedis } from '../support/redis.js'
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

export const readJson = (folder, name) => JSON.parse(readFileSync(join(folder, name), 'utf8'))

/** Each puts a fixture into a new store, and gives the settings that name it. */
export const stores = {
  embedded: async (t, folder) => {
    const DATA_DIR = temporaryFolder(t)
    copyFileSync(join(folder, 'store.mdb'), join(DATA_DIR, 'store.mdb'))
    return { DATA_DIR }
  },
  redis: async (t, folder) => {
    const redis = await startRedis(t)
    for (const [name, ...args] of readJson(folder, 'redis-commands.json')) await redisCommand(redis, name, ...args)
    return { REDIS_URL: redis.url }
  },
}
