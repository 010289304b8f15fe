import { GatewayError } from '../../../base/errors.js'
import { quote } from '../../answers/error-messages.js'

const DATES = '"YYYY-MM-DD", "tomorrow" or "Sat"'
const PAST = '"7d", "yesterday", "06:00", "Monday" or "YYYY-MM-DD 06:00"'

const EXAMPLES = {
  at: '"+20m", "21:30", "9:30 PM", "tomorrow 6:00", "Sat 07:30", "sunset+30m", "05:30, 17:30" or "YYYY-MM-DD 06:00"',
  "a step's at": '"+10m", "01:00" or "sunrise"',
  duration: '"30s", "15m", "2h30m", "until 22:30" or "until sunrise"',
  repeat: '"daily", "weekdays", "mon,thu", "every 2 days", "every 1h", "monthly 1,15" or "lunar 1,15"',
  between: '"22:00-06:00" or "sunset-sunrise"',
  for: '"30s" or "2m"',
  transition: '"5m" or "20m"',
  random: '"15m" or "1h"',
  startDate: DATES,
  endDate: DATES,
  pauseUntil: '"YYYY-MM-DD", "Mon 06:00" or "+3d"',
  since: PAST,
  until: PAST,
}

/** Takes the cause as the rest of a sentence about the text, such as `is in the past`. */
export type Refuse = (cause: string) => never

export function refusing(argument: keyof typeof EXAMPLES, text: string): Refuse {
  return (cause) => {
    const message = `${argument} ${quote(text)} ${cause}. Examples: ${EXAMPLES[argument]}.`
    throw new GatewayError('invalid_arguments', message)
  }
}
