const INTERVAL_MS = 30_000
/** A panel that is left behind in a conversation must not use up the user's rate limit. */
const IDLE_MS = 10 * 60_000
const SIGNS_OF_USE = ['pointerover', 'pointerdown', 'keydown', 'focusin', 'visibilitychange']

/**
 * Calls `refresh` every half minute while somebody can see the panel and has used it lately. Otherwise it calls `pause`,
 * again and again until the panel is used.
 */
export function keepFresh(refresh: () => void, pause: () => void): void {
  let onScreen = true
  let usedAt = Date.now()
  let refreshedAt = Date.now()

  function refreshIfDue(): void {
    const now = Date.now()
    if (now - refreshedAt < INTERVAL_MS) return
    if (!onScreen || document.hidden || now - usedAt > IDLE_MS) return pause()
    refreshedAt = now
    refresh()
  }

  function wake(): void {
    usedAt = Date.now()
    refreshIfDue()
  }

  for (const event of SIGNS_OF_USE) document.addEventListener(event, wake)
  new IntersectionObserver((entries) => {
    onScreen = entries.at(-1)?.isIntersecting ?? true
    wake()
  }).observe(document.body)
  setInterval(refreshIfDue, INTERVAL_MS / 6)
}
