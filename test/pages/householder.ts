import { FormBrowser } from '../support/sign-in.js'

export const valuesOf = (page, name) => [
  ...new Set([...page.html.matchAll(new RegExp(`name="${name}" value="([^"]*)"`, 'g'))].map((m) => m[1])),
]

/** A browser at the account page, whose posts carry the token of the page that it last saw. */
export async function visitAccount(url, route?) {
  const browser = new FormBrowser(new URL(url).origin, route)
  const visitor = {
    page: await browser.open(`${url}/account`),
    /** The page without its markup. */
    get text() {
      return visitor.page.html
        .replace(/<\/?bdi[^>]*>/g, '')
        .replace(/<[^>]*>/g, ' ')
        .replace(/\s+/g, ' ')
    },
    async open(path = '', language = 'en') {
      visitor.page = await browser.open(`${url}/account${path}`, { headers: { 'accept-language': language } })
      return visitor.text
    },
    async post(action, fields = {}) {
      const body = new URLSearchParams({ form_token: valuesOf(visitor.page, 'form_token')[0], ...fields })
      const answer = await browser.open(`${url}/account/${action}`, { method: 'POST', body })
      visitor.page = answer.redirect ? await browser.open(answer.redirect) : answer
      return answer
    },
  }
  return visitor
}

export async function signInToAccount({ url }, { email, password, project }) {
  const visitor = await visitAccount(url)
  await visitor.post('sign-in', { email, password, project })
  return visitor
}
