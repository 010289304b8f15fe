import { GatewayError } from '../../base/errors.js'
import { isoAt, type Zone } from '../../base/home-time.js'
import { DAY, SECOND } from '../../base/time-words.js'
import { parsePast } from '../../home/time/parse-past.js'
import { followsOn, KEPT_DAYS, type Recording } from '../recording/recording.js'
import { secondOf } from '../timeline/track.js'
import type { HistoryQuestion } from './answer.js'

/** The seconds from `from` up to `until`, in a home whose clocks go by `zone`. */
export interface Window {
  from: number
  until: number
  zone: Zone
}

export function oldestKept(now: number): number {
  return secondOf(now - KEPT_DAYS * DAY)
}

/** The time that a question is about. Without `since`, it is the 24 hours before `until`. */
export function askedWindow(question: HistoryQuestion, now: number, zone: Zone): Window {
  const until = question.until === undefined ? now : parsePast('until', question.until, now, zone)
  const since = question.since === undefined ? until - DAY : parsePast('since', question.since, now, zone)
  if (since >= until) {
    const times = `since is ${isoAt(since, zone)} and until is ${isoAt(until, zone)}`
    throw new GatewayError('invalid_arguments', `since must be before until, but ${times}. Add the day to each.`)
  }
  if (secondOf(until) <= oldestKept(now))
    throw new GatewayError('invalid_arguments', `History is kept for ${KEPT_DAYS} days, and that time is longer ago.`)
  return { from: secondOf(since), until: Math.ceil(until / SECOND), zone }
}

/**
 * Cuts off the future, and what is no longer kept. While the home is being read, the window ends at the last reading.
 * The moments since then are not known yet, but calling them a gap would put a gap into every answer.
 */
export function recordedPart(window: Window, recording: Recording, now: number, intervalMs: number): Window {
  const from = Math.max(window.from, oldestKept(now))
  const lastKnown = recording.hour.until
  const endsEarly = followsOn(recording, now, intervalMs) && lastKnown > from
  return { ...window, from, until: Math.min(window.until, endsEarly ? lastKnown : secondOf(now) + 1) }
}
