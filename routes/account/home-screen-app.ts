import { readFile } from 'node:fs/promises'
import type { FastifyInstance } from 'fastify'
import { readAsset, type Asset } from '../../src/base/assets.js'
import { packagePath } from '../../src/base/package.js'
import { brandingOf } from '../../src/pages/branding.js'
import { usualProject } from '../../src/pages/site.js'

const APPLE_ICON_SIZE = 180
const MANIFEST_ICON_SIZES = [192, 512]
const NO_SNIFFING = { 'x-content-type-options': 'nosniff' }

/**
 * The files that let a phone put the account pages on its Home Screen, and show what is pushed. iOS allows push only
 * from there. They are the same for everyone, so they need no sign-in.
 */
export function serveHomeScreenApp(fastify: FastifyInstance): void {
  const { baseUrl } = fastify

  fastify.get('/account/manifest.webmanifest', async (_request, reply) => {
    reply.type('application/manifest+json').headers({ ...NO_SNIFFING, 'cache-control': 'no-cache' })
    return {
      id: `${baseUrl}/account`,
      name: brandingOf(usualProject(fastify)).name,
      start_url: `${baseUrl}/account/notices`,
      scope: `${baseUrl}/account`,
      display: 'standalone',
      icons: MANIFEST_ICON_SIZES.map((size) => ({
        src: `${baseUrl}/assets/app-icon-${size}.png`,
        sizes: `${size}x${size}`,
        type: 'image/png',
        purpose: 'any maskable',
      })),
    }
  })

  // A service worker serves only the pages below its own address, so it cannot lie among the other assets.
  let worker: Asset | undefined
  fastify.get('/account/service-worker.js', async (_request, reply) => {
    worker ??= readAsset('service-worker.js')
    const policy = "default-src 'none'; img-src 'self'"
    reply.headers({ ...NO_SNIFFING, 'cache-control': 'no-cache', 'content-security-policy': policy })
    return reply.type('text/javascript; charset=utf-8').send(worker.text)
  })

  for (const size of [APPLE_ICON_SIZE, ...MANIFEST_ICON_SIZES]) {
    const name = `app-icon-${size}.png`
    fastify.get(`/assets/${name}`, async (_request, reply) => {
      const icon = await readFile(packagePath('dist', 'assets', name))
      return reply
        .type('image/png')
        .headers({ ...NO_SNIFFING, 'cache-control': 'max-age=86400' })
        .send(icon)
    })
  }
}
