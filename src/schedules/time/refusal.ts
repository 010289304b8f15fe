import { GatewayError } from '../../base/errors.js'
import { quote } from '../../home/answers/error-messages.js'

const EXAMPLES = {
  at: '"+20m", "21:30", "9:30 PM", "tomorrow 6:00", "Sat 07:30" or "YYYY-MM-DD 06:00"',
  duration: '"30s", "15m" or "2h30m"',
  repeat: '"daily", "weekdays", "weekends", "mon,thu" or "mon-fri"',
}

/** Takes the cause as the rest of a sentence about the text, such as `is in the past`. */
export type Refuse = (cause: string) => never

export function refusing(argument: keyof typeof EXAMPLES, text: string): Refuse {
  return (cause) => {
    const message = `${argument} ${quote(text)} ${cause}. Examples: ${EXAMPLES[argument]}.`
    throw new GatewayError('invalid_arguments', message)
  }
}
