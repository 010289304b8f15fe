/** Signs this phone up for notices: asks the browser for a push subscription, and posts it with the page's form. */

type Hint = 'unsupported' | 'blocked' | 'failed'

function showHint(shown: Hint | undefined): void {
  for (const hint of document.querySelectorAll<HTMLElement>('[data-hint]')) hint.hidden = hint.dataset.hint !== shown
}

function bytesOf(base64url: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(base64url.replaceAll('-', '+').replaceAll('_', '/')), (byte) => byte.charCodeAt(0))
}

function hexOf(bytes: ArrayBuffer | Uint8Array): string {
  return [...new Uint8Array(bytes)].map((byte) => byte.toString(16).padStart(2, '0')).join('')
}

/** The gateway's id of a phone is the start of its endpoint's SHA-256. */
async function markThisPhone({ pushManager }: ServiceWorkerRegistration): Promise<boolean> {
  const subscription = await pushManager.getSubscription()
  if (!subscription) return false
  const digest = hexOf(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(subscription.endpoint)))
  const marks = [...document.querySelectorAll<HTMLElement>('[data-phone]')]
  const mark = marks.find(({ dataset }) => dataset.phone && digest.startsWith(dataset.phone))
  if (mark) mark.hidden = false
  return mark !== undefined
}

async function subscribe({ pushManager }: ServiceWorkerRegistration, publicKey: string): Promise<PushSubscription> {
  const applicationServerKey = bytesOf(publicKey)
  // A browser refuses a second key, which it meets when the gateway has been set up anew.
  const former = await pushManager.getSubscription()
  const formerKey = former?.options.applicationServerKey
  if (formerKey && hexOf(formerKey) !== hexOf(applicationServerKey)) await former.unsubscribe()
  return pushManager.subscribe({ userVisibleOnly: true, applicationServerKey })
}

async function signUp(form: HTMLFormElement): Promise<void> {
  // Safari shows its question only if this is the first thing that follows the tap.
  if ((await Notification.requestPermission()) !== 'granted') return showHint('blocked')
  const subscription = await subscribe(await navigator.serviceWorker.ready, form.dataset.publicKey ?? '')
  for (const [name, value] of Object.entries({ endpoint: subscription.endpoint, ...subscription.toJSON().keys })) {
    const input = form.elements.namedItem(name)
    if (input instanceof HTMLInputElement) input.value = value
  }
  form.submit()
}

async function offerSignUp(form: HTMLFormElement, button: HTMLButtonElement): Promise<void> {
  if (!('serviceWorker' in navigator && 'PushManager' in window && 'Notification' in window)) {
    return showHint('unsupported')
  }
  const registration = await navigator.serviceWorker.register(form.dataset.worker ?? '')
  form.addEventListener('submit', (event) => {
    event.preventDefault()
    showHint(undefined)
    button.disabled = true
    signUp(form)
      .catch(() => showHint('failed'))
      .finally(() => (button.disabled = false))
  })
  button.hidden = await markThisPhone(registration)
  if (Notification.permission === 'denied') showHint('blocked')
}

const form = document.querySelector<HTMLFormElement>('#sign-up')
const button = form?.querySelector('button')
if (form && button) offerSignUp(form, button).catch(() => showHint('failed'))

export {}
