import { homeTimeOf, startOfDay, type Zone } from '../../base/home-time.js'
import { HOUR, SECOND } from '../../base/time-words.js'
import { secondOf } from '../timeline/track.js'

export type Step = 'hour' | 'day'

/** `from`, then each second before `until` at which the home's clock starts a new hour or day, then `until`. */
export function edgesBetween(from: number, until: number, step: Step, zone: Zone): number[] {
  const nextEdge = (second: number): number => {
    const instant = second * SECOND
    if (step === 'day') return secondOf(startOfDay(instant, zone, 1))
    return secondOf(instant + HOUR - (homeTimeOf(instant, zone).time % HOUR))
  }
  const edges = []
  for (let edge = from; edge < until; edge = nextEdge(edge)) edges.push(edge)
  return [...edges, until]
}
