import { now } from '../../base/clock.js'
import { clockTime, homeTimeOf, offsetAt, placeAt, zoneNamed, type Place } from '../../base/home-time.js'
import { zoneName, type ClockChoice, type HomeClock } from '../../home/time/home-clock.js'
import { instantOn } from '../../schedules/time/time-of-day.js'
import { field, wasChanged } from '../form-fields.js'
import { cities, cityAt } from './cities.js'

type Fields = Record<'zone' | 'city' | 'coordinates', string>
export type ClockProblem = 'zone' | 'city' | 'coordinates' | 'twoPlaces'

/** One home's time zone and place, and the form that changes them. */
export interface HomeForm {
  id: string
  name: string
  zone: string
  source: HomeClock['source']
  time: string
  /** Today's. Absent without a place, and on a day when the sun does not rise or set there. */
  sun?: Record<'sunrise' | 'sunset', string>
  /** A city, or coordinates. It may be the operator's default. */
  place?: string
  /** The zone of the home's city, if the clocks there show another time. */
  cityZone?: string
  saved: Fields
  shown: Fields
  zones: string[]
  cities: string[]
}

/** `typed` is a form that was not saved. It is shown again if it is this home's. */
export function homeForm(
  home: Pick<HomeForm, 'id' | 'name'>,
  clock: HomeClock,
  choice: ClockChoice,
  typed: Record<string, string> | undefined,
): HomeForm {
  const { zone, source, place } = clock
  const time = now()
  const [city, chosenCity] = [cityAt(place), cityAt(choice.place)]
  const saved = {
    zone: choice.zone ?? '',
    city: chosenCity?.name ?? '',
    coordinates: choice.place && !chosenCity ? coordinatesOf(choice.place) : '',
  }
  const typedOrSaved = (name: keyof Fields): string =>
    typed?.location === home.id && name in typed && wasChanged(typed, name) ? typed[name]! : saved[name]
  const [sunrise, sunset] = (['sunrise', 'sunset'] as const).map((sun) =>
    instantOn(homeTimeOf(time, zone).date, { sun, offsetMs: 0 }, clock),
  )
  return {
    ...home,
    zone: zoneName(zone),
    source,
    time: clockTime(time, zone),
    sun: sunrise && sunset ? { sunrise: clockTime(sunrise, zone), sunset: clockTime(sunset, zone) } : undefined,
    place: city?.name ?? (place && coordinatesOf(place)),
    cityZone: city && offsetAt(time, city.zone) !== offsetAt(time, zone) ? city.zone : undefined,
    saved,
    shown: { zone: typedOrSaved('zone'), city: typedOrSaved('city'), coordinates: typedOrSaved('coordinates') },
    zones: zonesWith(choice.zone),
    cities: cities.map(({ name }) => name),
  }
}

/** What the person changed in the form. A field that is left out, or is as the page drew it, changes nothing. */
export function readClockForm(body: unknown): { change: ClockChoice } | { problem: ClockProblem } {
  const isChanged = (name: keyof Fields): boolean => name in (body as object) && wasChanged(body, name)
  const change: ClockChoice = {}
  if (isChanged('zone')) {
    const text = field(body, 'zone')
    change.zone = text ? zoneNamed(text) : undefined
    if (text && !change.zone) return { problem: 'zone' }
  }
  if (!isChanged('city') && !isChanged('coordinates')) return { change }

  const [city, coordinates] = [field(body, 'city'), field(body, 'coordinates').trim()]
  const hasNewCity = city !== '' && isChanged('city')
  if (hasNewCity && coordinates && isChanged('coordinates')) return { problem: 'twoPlaces' }
  if (coordinates && !hasNewCity) {
    const place = placeAt(coordinates)
    return place ? { change: { ...change, place } } : { problem: 'coordinates' }
  }
  const place = cities.find(({ name }) => name === city)?.place
  return city && !place ? { problem: 'city' } : { change: { ...change, place } }
}

function coordinatesOf({ latitude, longitude }: Place): string {
  return `${latitude}, ${longitude}`
}

/** Vietnam's comes first. Node lists it under its older name. */
function zonesWith(chosen: string | undefined): string[] {
  const known = Intl.supportedValuesOf('timeZone').filter((zone) => zone !== 'Asia/Saigon')
  return [...new Set([cities[0]!.zone, ...known, 'UTC', chosen ?? 'UTC'])]
}
