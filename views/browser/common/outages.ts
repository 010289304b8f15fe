const en = {
  unreachable: 'The server cannot be reached just now, so try again in a moment.',
  cloud: 'The smart-home cloud is not answering properly, so try again in a moment.',
  server: 'The server has a problem just now, so try again in a moment.',
  tooMany: 'There have been too many requests, so wait a minute and try again.',
  signedOut: 'This connection has ended, so connect again.',
}

const vi: typeof en = {
  unreachable: 'Hiện không kết nối được với máy chủ, hãy thử lại sau giây lát.',
  cloud: 'Máy chủ nhà thông minh đang không phản hồi, hãy thử lại sau giây lát.',
  server: 'Máy chủ đang gặp sự cố, hãy thử lại sau giây lát.',
  tooMany: 'Có quá nhiều yêu cầu, hãy chờ một phút rồi thử lại.',
  signedOut: 'Kết nối này đã kết thúc, hãy kết nối lại.',
}

export type Outage = keyof typeof en

const OUTAGES_BY_CODE: Partial<Record<string, Outage>> = {
  cloud_error: 'cloud',
  timeout: 'server',
  internal: 'server',
  store_unavailable: 'server',
  rate_limited: 'tooMany',
  unauthenticated: 'signedOut',
}

/** The outage that an error code means. It gives nothing for a code about the request itself, such as `not_found`. */
export function outageOfCode(code: string | undefined): Outage | undefined {
  return OUTAGES_BY_CODE[code ?? '']
}

/**
 * The outage behind a call that got no answer. The message comes from a browser, host or proxy, and may quote our code.
 */
export function outageOfFailedCall(message: string): Outage {
  const code = Object.keys(OUTAGES_BY_CODE).find((one) => message.includes(`"${one}"`))
  return outageOfCode(code) ?? 'unreachable'
}

/** One sentence, in the page's language. */
export function outageInWords(outage: Outage): string {
  return (document.documentElement.lang === 'vi' ? vi : en)[outage]
}
