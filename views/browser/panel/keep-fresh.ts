const INTERVAL_MS = 30_000
/** A panel left behind in a conversation must not use up the user's rate limit. */
const IDLE_MS = 10 * 60_000

/** Calls `refresh` now and then, while somebody can see the panel and has lately used it. */
export function keepFresh(refresh: () => void): void {
  let onScreen = true
  let usedAt = Date.now()
  let refreshedAt = Date.now()

  function refreshIfDue(): void {
    const now = Date.now()
    if (!onScreen || document.hidden || now - usedAt > IDLE_MS || now - refreshedAt < INTERVAL_MS) return
    refreshedAt = now
    refresh()
  }

  function wake(): void {
    usedAt = Date.now()
    refreshIfDue()
  }

  for (const event of ['pointerover', 'focusin', 'visibilitychange']) document.addEventListener(event, wake)
  new IntersectionObserver((entries) => {
    onScreen = entries.at(-1)?.isIntersecting ?? true
    wake()
  }).observe(document.body)
  setInterval(refreshIfDue, INTERVAL_MS / 6)
}
