import { execFileSync } from 'node:child_process'
import { createDecipheriv, createECDH, hkdfSync, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { importJWK, jwtVerify } from 'jose'
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from 'undici'
import { now } from '../../src/base/clock.js'
import { eventually } from '../support/eventually.js'
import { temporaryFolder } from '../support/gateway.js'
import { findProgram, needs } from '../support/prerequisites.js'

const openssl = findProgram('openssl')
export const needsOpenssl = needs('openssl', openssl)

function makeCertificate(t) {
  const folder = temporaryFolder(t)
  const [keyPath, certPath] = [join(folder, 'key.pem'), join(folder, 'cert.pem')]
  const options = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=127.0.0.1'
  const files = ['-addext', 'subjectAltName=IP:127.0.0.1', '-keyout', keyPath, '-out', certPath]
  execFileSync(openssl!, [...options.split(' '), ...files], { stdio: 'ignore' })
  return { certPath, key: readFileSync(keyPath), cert: readFileSync(certPath) }
}

/** Checks a VAPID header as RFC 8292 asks. */
async function checkVapid(header: string, audience: string) {
  const [, token, publicKey] = /^vapid t=([\w.-]+), k=([\w-]+)$/.exec(header)!
  const point = Buffer.from(publicKey, 'base64url')
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((half) => half.toString('base64url'))
  const key = await importJWK({ kty: 'EC', crv: 'P-256', x, y }, 'ES256')
  const { payload } = await jwtVerify(token, key, { audience, requiredClaims: ['exp', 'sub'] })
  return { publicKey, subject: payload.sub }
}

/** Decrypts a message as a browser does (RFC 8291), with none of the code that encrypted it. */
function decrypt(body: Buffer, ecdh, authSecret: Buffer) {
  const [salt, senderKey, record] = [body.subarray(0, 16), body.subarray(21, 86), body.subarray(86)]
  const derive = (secret, salt, info, length) => Buffer.from(hkdfSync('sha256', secret, salt, info, length))
  const keyInfo = Buffer.concat([Buffer.from('WebPush: info\0'), ecdh.getPublicKey(), senderKey])
  const secret = derive(ecdh.computeSecret(senderKey), authSecret, keyInfo, 32)
  const key = derive(secret, salt, 'Content-Encoding: aes128gcm\0', 16)
  const decipher = createDecipheriv('aes-128-gcm', key, derive(secret, salt, 'Content-Encoding: nonce\0', 12))
  decipher.setAuthTag(record.subarray(-16))
  const padded = Buffer.concat([decipher.update(record.subarray(0, -16)), decipher.final()])
  return JSON.parse(padded.subarray(0, padded.lastIndexOf(2)).toString())
}

function newPhone(origin: string, path: string) {
  const ecdh = createECDH('prime256v1')
  ecdh.generateKeys()
  const auth = randomBytes(16).toString('base64url')
  const phone = {
    /** The fields of the sign-up form. */
    subscription: { endpoint: origin + path, p256dh: ecdh.getPublicKey('base64url'), auth },
    /** What the service answers next: a status, `[status, headers]` or `'hang'`. When none is left, it answers 201. */
    answers: [] as any[],
    /** Every well-formed request, with its time, headers, VAPID key and message. */
    requests: [] as any[],
    /** The messages that the service took. */
    messages: [] as any[],
    decrypt: (body) => decrypt(body, ecdh, Buffer.from(auth, 'base64url')),
    receives: (title: RegExp | string) =>
      eventually(`the push "${title}"`, () => phone.messages.find((one) => one.title.match(title)), 40_000),
    isTried: (times: number) => eventually(`try ${times}`, () => phone.requests[times - 1], 40_000),
  }
  return phone
}

/**
 * A push service on loopback. Give `env` to the gateway: it then allows this service alone, and a gateway in a process
 * of its own trusts the certificate. A gateway in this process trusts it until `t` ends.
 */
export async function startPushService(t) {
  const { certPath, key, cert } = makeCertificate(t)
  const phones = new Map<string, ReturnType<typeof newPhone>>()

  const server = createServer({ key, cert }, async (request, response) => {
    const phone = phones.get(request.url!)
    if (!phone) return void response.writeHead(404).end()
    try {
      const body = await buffer(request)
      if (body.length > 4096) return void response.writeHead(413).end()
      const vapid = await checkVapid(request.headers.authorization!, origin)
      const message = phone.decrypt(body)
      phone.requests.push({ at: now(), headers: request.headers, vapid, message })
      const [status, headers] = [phone.answers.shift() ?? 201].flat()
      if (status === 201) phone.messages.push(message)
      if (status !== 'hang') response.writeHead(status, headers).end()
    } catch {
      response.writeHead(403).end()
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const host = `127.0.0.1:${(server.address() as any).port}`
  const origin = `https://${host}`

  const formerDispatcher = getGlobalDispatcher()
  setGlobalDispatcher(new Agent({ connect: { ca: cert } }))
  t.teardown(() => {
    setGlobalDispatcher(formerDispatcher)
    server.close().closeAllConnections()
  })

  return {
    origin,
    env: { PUSH_HOSTS: host, NODE_EXTRA_CA_CERTS: certPath },
    /** Ends the requests that hang. */
    dropConnections: () => server.closeAllConnections(),
    newPhone() {
      const path = `/push/${randomBytes(24).toString('base64url')}`
      phones.set(path, newPhone(origin, path))
      return phones.get(path)!
    },
  }
}
