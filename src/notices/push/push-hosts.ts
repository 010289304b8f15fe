/** The push services that `PUSH_HOSTS` allows. A householder names the endpoint, so it must lead nowhere else. */
export class PushHosts {
  readonly #entries: { name: string; port?: string }[]

  constructor(list: string) {
    this.#entries = list.split(',').map((entry) => {
      const [name = '', port] = entry.trim().toLowerCase().split(':')
      return { name, port }
    })
  }

  allows(endpoint: string): boolean {
    const url = new URL(endpoint)
    const isNamed = (name: string): boolean =>
      name.startsWith('*.') ? url.hostname.endsWith(name.slice(1)) : url.hostname === name
    const isAtPort = (port: string | undefined): boolean => port === undefined || port === (url.port || '443')
    return url.protocol === 'https:' && this.#entries.some(({ name, port }) => isNamed(name) && isAtPort(port))
  }
}
