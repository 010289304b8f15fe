const LOOPBACK = /^(localhost|[\w.-]+\.localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i

/** Whether a host, with or without its port, names this machine. */
export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host)
}
