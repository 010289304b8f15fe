import type { HomeClock } from '../../../home/time/home-clock.js'
import type { ClockProblem } from '../../homes/home-forms.js'

export const homes = {
  title: 'Homes',
  lead: 'A routine’s clock times follow its home’s time zone. Sunrise and sunset follow its place.',
  none: 'Your account has no home yet. Add one in your smart-home app.',
  timeNow: (time: string, zone: string): string => `It is ${time} there now (${zone}).`,
  sources: {
    householder: 'You chose this time zone.',
    profile: 'That comes from your profile in the smart-home app.',
    default: 'That is your provider’s default.',
    utc: 'Your profile says UTC, which often means that it was never set. If the time is wrong, choose a time zone.',
    unknown: 'The time zone is not known, so no routine can be set for a time of day. Choose one.',
  } satisfies Record<HomeClock['source'], string>,
  sun: (place: string, sunrise: string, sunset: string): string =>
    `At ${place}, the sun rises at ${sunrise} and sets at ${sunset} today.`,
  noSun: (place: string): string => `At ${place}, the sun does not both rise and set today.`,
  noPlace: 'The place is not known, so no routine can follow the sun.',
  cityZone: (city: string, zone: string): string =>
    `Clocks in ${city} show another time. If the home is there, choose the time zone ${zone}.`,
  zone: 'Time zone',
  automatic: 'Automatic',
  city: 'Nearest city',
  noCity: 'None chosen',
  coordinates: 'Or coordinates',
  coordinatesHint: 'Latitude and longitude, such as 21.03, 105.85. Two decimals are enough.',
  save: 'Save',
  saved: (home: string): string => `Saved. The routines of ${home} follow this from now on, the next runs too.`,
  unknownHome: 'That home is not in your account.',
  problems: {
    zone: 'Nothing was saved. Choose a time zone from the list.',
    city: 'Nothing was saved. Choose a city from the list.',
    coordinates:
      'Nothing was saved. Write the latitude (-90 to 90) and then the longitude (-180 to 180) with decimal points, such as 21.03, 105.85.',
    twoPlaces: 'Nothing was saved. Choose a city or give coordinates, but not both.',
  } satisfies Record<ClockProblem, string>,
}
