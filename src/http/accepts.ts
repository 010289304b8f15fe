export interface Accepted {
  json: boolean
  events: boolean
}

/** The forms of answer that a client takes. One that names neither gets JSON, never a 406. */
export function accepted(header = ''): Accepted {
  const types = header
    .toLowerCase()
    .split(',')
    .filter((type) => !/;\s*q=0(\.0*)?\s*$/.test(type))
  const takes = (pattern: RegExp): boolean => types.some((type) => pattern.test(type))
  const events = takes(/text\/(event-stream|\*)/)
  return { events, json: !events || takes(/application\/(json|\*)|\*\/\*/) }
}
