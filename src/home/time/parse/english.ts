import type { Language } from './language.js'

const UP_TO_19 = `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
  seventeen eighteen nineteen`.split(/\s+/)
const TENS = ['', '', 'twenty', 'thirty', 'forty', 'fifty']
const UNIT = '(minute|hour|day|week|month)'

export const english: Language = {
  phrases: [['one[ -]?(?:time|off)|just once|only once|none|never|no(?: repeat)?', 'once']],

  numberWords(number) {
    if (number < 20) return [UP_TO_19[number]!]
    const [tens, ones] = [TENS[Math.floor(number / 10)]!, UP_TO_19[number % 10]!]
    return number % 10 === 0 ? [tens] : [`${tens} ${ones}`, `${tens}-${ones}`]
  },

  words: [
    ['mon|mondays', 'monday'],
    ['tues?|tuesdays', 'tuesday'],
    ['weds?|wednesdays', 'wednesday'],
    ['thu|thurs?|thursdays', 'thursday'],
    ['fri|fridays', 'friday'],
    ['sat|saturdays', 'saturday'],
    ['sun ?up|sun rise|dawn|daybreak', 'sunrise'],
    ['sun ?down|sun set|dusk|nightfall', 'sunset'],
    ['sun|sundays', 'sunday'],

    ['each', 'every'],
    ['every other', 'every 2'],
    ['every ?day|nightly|every (?:morning|evening|night)', 'daily'],
    ['weekday|work(?:ing)? ?days?', 'weekdays'],
    ['weekend', 'weekends'],
    ['every week', 'weekly'],
    ['(?:the )?last day', '31'],
    ['(?:of )?every month|of the month', 'monthly'],
    ['hourly', 'every hour'],
    ['every (hour|minute)', 'every 1 $1'],
    ['every half hour', 'every 30 minutes'],
    ['lunar new year|tet', 'lunar 1 month 1'],

    ['(?:the )?day after tomorrow', 'overmorrow'],
    ['(?:the )?day before yesterday', 'ereyesterday'],
    ['this(?= morning| afternoon| evening)', 'today'],
    ['tonight', 'today night'],
    ['last (night|evening)', 'yesterday $1'],
    ['in the (morning|afternoon|evening)', '$1'],
    ['a\\.m\\.?', 'am'],
    ['p\\.m\\.?', 'pm'],

    ['half past', '30 past'],
    ['(?:a )?quarter (past|after|to)', '15 $1'],
    ['(?:a )?quarter (?:of an )?hour', '15 minutes'],
    ['(?:a )?half[ -]hour', '30 minutes'],
    [`half an? ${UNIT}`, '0.5 $1'],
    [`an? ${UNIT}`, '1 $1'],
    [`(\\d) ${UNIT}s? and a half`, '$1.5 $2'],
    ['(\\d) and a half', '$1.5'],
    ['(\\d)-(sec|second|min|minute|hr|hour|day|week)(s?)', '$1 $2$3'],
    ['secs?|seconds?', 's'],
    ['mins?|minutes?', 'm'],
    ['hrs?|hours?', 'hours'],
    ['days?', 'd'],
    ['weeks?', 'w'],
    ['months', 'month'],

    ['from now', 'later'],
    ['till|til|up to', 'until'],
    ['through|thru', 'to'],
    ['the', ''],
  ],
}
