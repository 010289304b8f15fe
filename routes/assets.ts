import { gzipSync } from 'node:zlib'
import type { FastifyInstance } from 'fastify'
import Negotiator from 'negotiator'
import { readAsset, type Asset } from '../src/base/assets.js'

const contentTypes = {
  'site.css': 'text/css',
  'icon.svg': 'image/svg+xml',
  'landing.js': 'text/javascript',
  'sign-up.js': 'text/javascript',
  'playground.js': 'text/javascript',
}

export default async function assetRoutes(fastify: FastifyInstance): Promise<void> {
  for (const [name, contentType] of Object.entries(contentTypes)) {
    let asset: Asset | undefined
    let gzipped: Buffer | undefined

    fastify.get(`/assets/${name}`, async (request, reply) => {
      asset ??= readAsset(name)
      const etag = `W/"${asset.hash}"`
      reply.headers({ etag, 'cache-control': 'no-cache', 'x-content-type-options': 'nosniff' })
      reply.header('vary', [reply.getHeader('vary') ?? [], 'Accept-Encoding'].flat().join(', '))
      if (request.headers['if-none-match'] === etag) return reply.code(304).send()

      reply.type(`${contentType}; charset=utf-8`)
      if (!new Negotiator(request).encoding(['gzip'])) return asset.text
      gzipped ??= gzipSync(asset.text)
      return reply.header('content-encoding', 'gzip').send(gzipped)
    })
  }
}
