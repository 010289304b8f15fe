import { gangOf, type Appliance } from '../../home/devices/appliances.js'
import { recordedReadings, seriesKey, type Reading } from '../series.js'
import type { Period } from '../timeline/period.js'

/** A recorded series, with the device or gang that it belongs to today. */
export interface DeviceSeries {
  key: string
  appliance: Appliance
  reading: Reading
}

/** The keys of all that these appliances could have recorded. Hidden gangs are in no appliance. */
export function keysOf(appliances: readonly Appliance[]): Set<string> {
  const keys = appliances.flatMap(({ device: { uuid }, elements }) =>
    elements.flatMap(({ id }) => recordedReadings.map((reading) => seriesKey({ uuid, element: id, reading }))),
  )
  return new Set(keys)
}

/** The series of these appliances that a period has. Gangs without names that report the same thing are numbered. */
export function seriesIn(period: Period, appliances: readonly Appliance[]): DeviceSeries[] {
  return appliances.flatMap((appliance) =>
    recordedReadings.flatMap((reading) => {
      const keyOf = (element: number): string => seriesKey({ uuid: appliance.device.uuid, element, reading })
      const elements = appliance.elements.filter(({ id }) => period.series.has(keyOf(id)))
      return elements.map((element) => ({
        key: keyOf(element.id),
        appliance: elements.length > 1 ? gangOf(appliance, element) : appliance,
        reading,
      }))
    }),
  )
}
