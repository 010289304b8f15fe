import ipaddr from 'ipaddr.js'

/**
 * The network that the limits by address apply to. It is one IPv4 address, or an IPv6 /64, which one subscriber holds.
 */
export function networkOf(address: string): string {
  if (!ipaddr.isValid(address)) return address
  const ip = ipaddr.process(address)
  return ip instanceof ipaddr.IPv6 ? ip.parts.slice(0, 4).join(':') : ip.toString()
}

export function isPublicAddress(address: string): boolean {
  return ipaddr.process(address).range() === 'unicast'
}
