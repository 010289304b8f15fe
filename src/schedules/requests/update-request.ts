import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { HomeClock } from '../../home/time/home-clock.js'
import type { Author } from '../model/routine.js'

export interface UpdateRequest {
  /** An id, or a routine's name. */
  id?: string
  device?: string
  all?: boolean
  paused?: boolean
  pauseUntil?: string
  skipNext?: boolean
  at?: string
  repeat?: string
}

export interface UpdateContext {
  request: UpdateRequest
  author: Author
  inPerson: boolean
  devices: StoredDevices
  /** By routine, its home's clock. */
  clocks: Map<string, HomeClock>
}

/** A model that fills in every field sends `paused: false` and `skipNext: false` beside what it means. */
export function withoutFalsePadding(request: UpdateRequest): UpdateRequest {
  const { paused, pauseUntil, skipNext, all } = request
  const meansMore = changesTimes(request) || pauseUntil !== undefined || skipNext
  const isPadded = skipNext === false || all === false || pauseUntil !== undefined
  return paused === false && meansMore && isPadded
    ? { ...request, paused: undefined, skipNext: skipNext || undefined }
    : request
}

export function problemIn({ id, device, all, ...change }: UpdateRequest): string | undefined {
  if ([id, device, all || undefined].filter((one) => one !== undefined).length !== 1)
    return 'Give one of id, device and all: true.'
  if (Object.values(change).every((value) => value === undefined))
    return 'Give paused, pauseUntil, skipNext, at or repeat.'
  return all && changesTimes(change) ? 'at and repeat change one schedule, so give its id or its device.' : undefined
}

export function changesTimes({ at, repeat }: UpdateRequest): boolean {
  return at !== undefined || repeat !== undefined
}
