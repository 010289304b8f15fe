/** Shows what the gateway pushes. It handles no `fetch` event, so it caches nothing and sees no page. */

interface PushMessage {
  id: string
  at: number
  title: string
  body: string
}

interface WorkerEvent {
  waitUntil(work: Promise<unknown>): void
}

/** The part of a service worker's scope that is used here. Its own types cannot be loaded beside those of the DOM. */
interface WorkerScope {
  registration: ServiceWorkerRegistration
  clients: { openWindow(url: string): Promise<unknown> }
  skipWaiting(): Promise<void>
  addEventListener(type: 'install', listener: (event: WorkerEvent) => void): void
  addEventListener(type: 'push', listener: (event: WorkerEvent & { data: { json(): PushMessage } }) => void): void
  addEventListener(
    type: 'notificationclick',
    listener: (event: WorkerEvent & { notification: Notification }) => void,
  ): void
}

const worker = self as unknown as WorkerScope
const ownUrl = (path: string): string => new URL(path, worker.registration.scope).href

worker.addEventListener('install', (event) => event.waitUntil(worker.skipWaiting()))

worker.addEventListener('push', (event) => {
  const { id, at, title, body } = event.data.json()
  // With the id as its tag, a notice that arrives twice is shown once.
  const options = { body, tag: id, timestamp: at, icon: ownUrl('../assets/app-icon-192.png') }
  event.waitUntil(worker.registration.showNotification(title, options))
})

worker.addEventListener('notificationclick', (event) => {
  event.notification.close()
  event.waitUntil(worker.clients.openWindow(ownUrl('notices')))
})

export {}
