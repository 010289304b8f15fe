import { randomUUID } from 'node:crypto'
import type { Redis } from 'ioredis'
import { Abort } from '../../base/abort.js'
import { toJson } from '../../base/control-characters.js'
import { GatewayError, SetupError } from '../../base/errors.js'
import { parseJson } from '../../base/json.js'
import { SOCKET_DRAIN_MS } from '../../base/limits.js'
import { isCancellation } from '../mcp/message.js'
import { listChanged } from '../mcp/notifications.js'
import { connectRedis } from '../../store/redis-connection.js'
import { InFlight } from '../in-flight.js'
import { refusalOf } from '../refusal.js'
import type { Services } from '../services.js'
import { answerSingle } from '../single-message.js'
import { readEnvelope, type Envelope } from './envelope.js'
import { TURNS_CHANNEL, ReplicaChooser } from './choose-replica.js'

const REQUESTS_CHANNEL = 'mcp:requests'
const BROADCAST_CHANNEL = 'mcp:broadcast'
/** The limit on open requests. It applies to all clients together, because they share one connection. */
const MAX_RUNNING = 1000
const ROOM_TO_CANCEL = 100

/** Serves requests over pub/sub. Returns a function that lets the open calls finish, and then stops serving. */
export async function serveRedis(services: Services, url: string): Promise<() => Promise<void>> {
  const { log } = services
  const { publisher, subscriber } = await connect(url, log)
  const turns = new ReplicaChooser(publisher, subscriber)
  const running = new InFlight()
  const stopping = new Abort()

  async function publish(channel: string, message: object): Promise<void> {
    try {
      await publisher.publish(channel, toJson(message))
    } catch (error) {
      // The error object holds the message, so only its text is logged.
      log.warn({ fault: (error as Error).message }, 'a message could not be published')
    }
  }

  async function answer(text: string): Promise<void> {
    const envelope = readEnvelope(text)
    if (!envelope)
      return log.warn(
        `a message on ${REQUESTS_CHANNEL} was dropped: it must be a JSON object of up to 1 MiB, with a clientId`,
      )
    const channel = `mcp:responses:${envelope.clientId}`
    const requestId = randomUUID()
    const logger = log.child({ reqId: requestId })
    const notify = (notification: object): void => void publish(channel, notification)
    const exchange = { requestId, logger, notify, signal: stopping }
    const hasRoom = running.size < MAX_RUNNING + (isCancellation(envelope.message) ? ROOM_TO_CANCEL : 0)
    const answering = hasRoom
      ? running.unlessCutShort(answerSingle(services, envelope.token, () => parseJson(text), exchange))
      : refuseAsBusy(services, envelope, logger)
    const response = await answering.catch((error: unknown) => refusalOf(envelope.message, error, logger))
    if (response) await publish(channel, response)
  }

  subscriber.on('message', (channel, text) => channel === REQUESTS_CHANNEL && turns.mine && running.add(answer(text)))
  const stopBroadcasts = services.catalog.onChange((kind) => void publish(BROADCAST_CHANNEL, listChanged(kind)))
  await turns.claim()
  log.info({ channel: REQUESTS_CHANNEL }, 'Redis pub/sub is listening')

  return async () => {
    stopBroadcasts()
    await turns.leave()
    subscriber.disconnect()
    await running.settled(SOCKET_DRAIN_MS)
    stopping.abort()
    publisher.disconnect()
  }
}

async function connect(url: string, log: Services['log']): Promise<Record<'publisher' | 'subscriber', Redis>> {
  const publisher = await connectRedis({ url }, 'REDIS_TRANSPORT_URL', log)
  let subscriber: Redis | undefined
  try {
    subscriber = await connectRedis({ url, options: { autoResubscribe: false } }, 'REDIS_TRANSPORT_URL', log)
    await keepSubscribed(subscriber)
    return { publisher, subscriber }
  } catch (error) {
    publisher.disconnect()
    subscriber?.disconnect()
    if (error instanceof SetupError) throw error
    throw new SetupError(`Redis refused the subscription: ${(error as Error).message}. Check REDIS_TRANSPORT_URL.`)
  }
}

/** Subscribes to both channels in one command, so that no request arrives without the claims around it. */
function keepSubscribed(subscriber: Redis): Promise<unknown> {
  const subscribe = (): Promise<unknown> => subscriber.subscribe(TURNS_CHANNEL, REQUESTS_CHANNEL)
  subscriber.on('ready', () => void subscribe().catch(() => subscriber.disconnect(true)))
  return subscribe()
}

async function refuseAsBusy(
  { admission }: Services,
  { token, message }: Envelope,
  logger: Services['log'],
): Promise<never> {
  const reason = `Nothing was done: ${MAX_RUNNING} requests are in flight already. Try again.`
  const refusal = new GatewayError('rate_limited', reason, { retryAfterSeconds: 1 })
  throw admission.refuse(admission.identify(token), [message], refusal, logger)
}
