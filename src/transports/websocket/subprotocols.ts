const TOKEN_PREFIX = 'bearer.'

/** A browser cannot set headers on a WebSocket, so it offers its token as the subprotocol `bearer.<token>`. */
export function offeredToken(header = ''): string | undefined {
  const offers = header.split(',').map((offer) => offer.trim())
  return offers.find((offer) => offer.startsWith(TOKEN_PREFIX))?.slice(TOKEN_PREFIX.length)
}

/** Chooses a subprotocol. A client closes the connection unless the server chooses one that it offered. */
export function chooseSubprotocol(offers: Set<string>): string | false {
  return offers.has('mcp') ? 'mcp' : ([...offers].find((offer) => offer.startsWith(TOKEN_PREFIX)) ?? false)
}
