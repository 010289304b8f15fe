import { eventually } from './eventually.js'

/** Collects what a server-sent event stream carries. */
export function readEvents(t, response: Response) {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader()
  const stream = {
    text: '',
    ended: false,
    get messages(): any[] {
      return [...stream.text.matchAll(/^data: ([[{].*)\n/gm)].map(([, data]) => JSON.parse(data!))
    },
    next: (method) => eventually(method, () => stream.messages.find((message) => message.method === method)),
    end: () => eventually('the stream to end', () => stream.ended),
    close: () => reader.cancel().catch(() => undefined),
  }
  const read = async () => {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) stream.text += chunk.value
  }
  read()
    .catch(() => undefined)
    .finally(() => (stream.ended = true))
  t.teardown(stream.close)
  return stream
}
