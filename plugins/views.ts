import view from '@fastify/view'
import { Eta } from 'eta'
import type { FastifyReply } from 'fastify'
import fp from 'fastify-plugin'
import { escapeControls } from '../src/base/control-characters.js'
import { packagePath } from '../src/base/package.js'
import { brandingOf } from '../src/pages/branding.js'
import { contentPolicy, type Allowances } from '../src/pages/content-policy.js'
import { chooseLanguage } from '../src/pages/language.js'
import type { PageData } from '../src/pages/page-data.js'
import { demoLoginFor, usualProject } from '../src/pages/site.js'
import { texts } from '../src/pages/texts/index.js'
import { timeAgo } from '../src/pages/time-ago.js'
import type { Project } from '../src/base/project.js'

export interface PageOptions extends Allowances {
  /** Whose name, logo and colour the page carries. By default the demo's, or the only project's. */
  project?: Project
  status?: number
}

declare module 'fastify' {
  interface FastifyInstance {
    renderTemplate(template: string, data: object): Promise<string>
  }
  interface FastifyReply {
    /** Sends a template from views/templates, in the browser's language and under a strict content policy. */
    page<Name extends keyof PageData>(template: Name, data: PageData[Name], options?: PageOptions): Promise<void>
  }
}

export default fp(
  async (fastify) => {
    // Without this, @fastify/view adds a hook to every request, tool calls included, for a feature that no page uses.
    if (!fastify.hasReplyDecorator('locals')) fastify.decorateReply('locals', null)
    const escapeHtml = new Eta().config.escapeFunction
    await fastify.register(view, {
      engine: { eta: new Eta({ escapeFunction: (value) => escapeControls(escapeHtml(value)) }) },
      root: packagePath('views', 'templates'),
      production: true,
      // An embedding app may have a `view` of its own.
      propertyName: 'renderTemplate',
    })

    fastify.decorateReply('page', async function (this: FastifyReply, template, data, options = {}) {
      const { baseUrl } = fastify
      const language = chooseLanguage(this.request.headers['accept-language'])
      const brand = brandingOf(options.project ?? usualProject(fastify))
      const site = { baseUrl, language, brand, demoLogin: demoLoginFor(fastify, options.project) }
      const html = await fastify.renderTemplate(template, { ...data, site, text: texts[language], timeAgo })
      await this.code(options.status ?? this.statusCode)
        .headers({
          'content-type': 'text/html; charset=utf-8',
          'content-language': language,
          'content-security-policy': contentPolicy(baseUrl, brand, options),
          'cache-control': 'no-store',
          'referrer-policy': 'same-origin',
          'x-content-type-options': 'nosniff',
          'x-frame-options': 'DENY',
        })
        .send(html)
    })
  },
  { name: 'views' },
)
