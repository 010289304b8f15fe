const TOKEN_PREFIX = 'bearer.'

/** A browser cannot set headers on a WebSocket, so it offers its token as the subprotocol `bearer.<token>`. */
export function offeredToken(header = ''): string | undefined {
  const offers = header.split(',').map((offer) => offer.trim())
  return offers.find((offer) => offer.startsWith(TOKEN_PREFIX))?.slice(TOKEN_PREFIX.length)
}

/** A client gives up unless one of its offers is chosen. */
export function chooseSubprotocol(offers: Set<string>): string | false {
  return offers.has('mcp') ? 'mcp' : ([...offers].find((offer) => offer.startsWith(TOKEN_PREFIX)) ?? false)
}
