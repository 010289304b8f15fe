import type { HomeClock } from '../../src/home/time/home-clock.js'

export const HANOI: HomeClock = {
  zone: 'Asia/Ho_Chi_Minh',
  source: 'householder',
  place: { latitude: 21.03, longitude: 105.85 },
}

/** What a parser gives, or its refusal. Any other error is a fault. */
export function outcome(parse) {
  try {
    return String(parse())
  } catch (error: any) {
    if (error.code !== 'invalid_arguments') throw error
    return error.message
  }
}
