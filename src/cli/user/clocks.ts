import type { Owner } from '../../home/owner.js'
import { HomeClocks } from '../../home/time/home-clocks.js'
import type { Installation } from '../operator/installation.js'

/** Lists the time zones and places that the householder has chosen. */
export async function listClocks(installation: Installation, owner: Owner): Promise<{ data: object; line: string }[]> {
  const homes = await new HomeClocks(installation).choices(owner)
  return Object.entries(homes).map(([locationId, { zone, place } = {}]) => {
    const said = [zone && `zone ${zone}`, place && `place ${place.latitude},${place.longitude}`]
    return { data: { locationId, zone, place }, line: `${locationId}: ${said.filter(Boolean).join('; ')}` }
  })
}
