import { once } from 'node:events'
import { createServer, request as forward } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { startGateway } from '../support/gateway.js'

const LATENCY_MS = 100

/** A gateway behind a link with 100 ms of latency. `url` is the link's end, and the gateway's `BASE_URL`. */
export async function startSlowGateway(t, env = {}) {
  const requests: string[] = []
  let held: { pattern: RegExp; reached: () => void } | undefined

  const link = createServer((request, response) => {
    const line = `${request.method} ${request.url}`
    requests.push(line)
    const hold = held?.pattern.test(line) ? held : undefined
    if (hold) held = undefined
    const { method, headers } = request
    const onward = forward(gateway.url + request.url, { method, headers }, async (answer) => {
      if (hold) return void answer.resume().on('end', hold.reached)
      await sleep(LATENCY_MS)
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers))
    })
    request.pipe(onward.on('error', () => response.destroy()))
  })
  await once(link.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => void link.close().closeAllConnections())
  const url = `http://127.0.0.1:${(link.address() as any).port}`
  const gateway = await startGateway(t, { env: { ...env, BASE_URL: url } })

  /**
   * Taps a button twice. The second tap comes when the gateway has served the request that matches `pattern`, and the
   * answer is still on its way. That is what a fixed gap between the taps gives by chance.
   */
  async function doubleTap(page, button, pattern = /^POST/) {
    await button.scrollIntoViewIfNeeded()
    const box = await button.boundingBox()
    const devtools = await page.context().newCDPSession(page)
    const tap = () => {
      const place = { x: box.x + box.width / 2, y: box.y + box.height / 2, button: 'left', clickCount: 1 }
      for (const type of ['mousePressed', 'mouseReleased'])
        devtools.send('Input.dispatchMouseEvent', { type, ...place }).catch(() => undefined)
    }
    const before = requests.length
    const loaded = page.waitForEvent('load')
    await new Promise<void>((reached) => {
      held = { pattern, reached }
      tap()
    })
    tap()
    await loaded
    return requests.slice(before).filter((line) => line.startsWith('POST')).length
  }

  return { ...gateway, url, requests, doubleTap }
}
