import { Turns } from '../../base/turns.js'
import { ROOM_TYPE } from '../../rogo/project-cloud.js'
import type { Device, Group, Location } from '../../rogo/records.js'
import {
  addressOf,
  appliancesOf,
  gangOf,
  identityOf,
  nameOf,
  type Appliance,
  type Identity,
} from '../devices/appliances.js'
import type { View } from '../choices/assistant-view.js'
import type { Lists } from './inventory-cache.js'
import type { Named } from '../names/match.js'
import { parseName, plainMac, type Name } from '../names/name.js'

/** A location or a room. */
export interface Place<Record extends Location = Location> extends Named {
  name: string
  record: Record
}

/** What a device name may stand for: an appliance, or all the gangs of one device. */
export interface Candidate extends Named, Identity {
  device: Device
  appliances: readonly Appliance[]
}

type Places = Pick<Lists, 'locations' | 'groups'>

const LARGE_HOME = 200

const layouts = new WeakMap<View, Layout>()

/** The same lists give the same layout, so the names of a cached home are parsed only once. */
export function layoutOf(view: View, places: Places): Layout {
  const known = layouts.get(view)
  if (known?.lists.groups === places.groups && known.lists.locations === places.locations) return known
  const layout = new Layout(view, places)
  layouts.set(view, layout)
  return layout
}

export function isIn(device: Device, groupId: string): boolean {
  return device.groupId === groupId || device.vgroupId === groupId
}

/** A user's locations, rooms and appliances, with their names parsed for matching. */
export class Layout {
  readonly lists: Lists
  readonly locations: readonly Place[]
  readonly rooms: readonly Place<Group>[]
  /** In a large home, work that grows with the home waits for one of these. */
  readonly turns: Turns | undefined
  readonly #places = new Map<string, Place>()
  readonly #roomsById: ReadonlyMap<string, Place<Group>>
  readonly #appliances = new Map<Device, Appliance[]>()
  #allAppliances: Appliance[] | undefined
  #candidates: Candidate[] | undefined

  constructor(
    readonly view: View,
    places: Places,
  ) {
    this.lists = { ...places, devices: view.devices }
    this.turns = view.all.size > LARGE_HOME ? new Turns() : undefined
    this.locations = [...places.locations.values()].map((location) => this.#addPlace(location))
    this.rooms = [...places.groups.values()].map((group) => this.#addPlace(group, group.locationId))
    this.#roomsById = new Map(this.rooms.map((room) => [room.record.uuid, room]))
  }

  get appliances(): readonly Appliance[] {
    return (this.#allAppliances ??= [...this.lists.devices.values()].flatMap((device) => this.appliancesOf(device)))
  }

  get candidates(): readonly Candidate[] {
    return (this.#candidates ??= [...this.lists.devices.values()].flatMap((device) => this.#candidatesOf(device)))
  }

  appliancesOf(device: Device): Appliance[] {
    const known = this.#appliances.get(device)
    if (known) return known
    const appliances = appliancesOf(this.view, device, this.roomNameOf(device)).map((one) => this.#inOwnRoom(one))
    this.#appliances.set(device, appliances)
    return appliances
  }

  room(uuid: string | undefined): Place<Group> | undefined {
    return this.#roomsById.get(uuid ?? '')
  }

  /** The rooms of one home, without its tags. */
  roomsAt(locationId: string): Place<Group>[] {
    return this.rooms.filter(({ record }) => record.locationId === locationId && record.type === ROOM_TYPE)
  }

  /** Empty for a device that has neither a room nor a tag. */
  roomNameOf({ groupId, vgroupId }: Device): string {
    return this.placeName(groupId) ?? this.placeName(vgroupId) ?? ''
  }

  placeName(uuid: string | undefined): string | undefined {
    return this.#places.get(uuid ?? '')?.name
  }

  /** The name of a home, but only if the user has several homes. */
  distinguishing(locationId: string): { location?: string } {
    return this.locations.length > 1 ? { location: this.placeName(locationId) } : {}
  }

  /** If the chosen room was deleted, or the switch has moved to another home, the gang is in its switch's room again. */
  #inOwnRoom(appliance: Appliance): Appliance {
    const { device, element } = appliance
    const room = element === undefined ? undefined : this.room(this.view.choices.get(`${device.uuid}:${element}`)?.room)
    if (room?.record.locationId !== device.locationId) return appliance
    return { ...appliance, room: room.name, ownRoomId: room.record.uuid }
  }

  #addPlace<Record extends Location>(record: Record, within?: string): Place<Record> {
    const name = nameOf(record)
    const place = {
      name,
      record,
      ids: [record.uuid.toLowerCase()],
      names: [parseName(name)],
      fallback: parseName(record.desc),
      places: this.#namesOf(within),
    }
    this.#places.set(record.uuid, place)
    return place
  }

  #namesOf(uuid: string | undefined): Name[] {
    const place = this.#places.get(uuid ?? '')
    return place ? [...place.names, place.fallback!] : []
  }

  #candidatesOf(device: Device): Candidate[] {
    const appliances = this.appliancesOf(device)
    const first = appliances[0]!
    const labels = [nameOf(device), ...(this.view.choices.get(device.uuid)?.names ?? [])].map(parseName)
    const placesWith = (roomId: string | undefined): Name[] =>
      [roomId, device.vgroupId, device.locationId].flatMap((uuid) => this.#namesOf(uuid))
    const whole: Candidate = {
      uuid: device.uuid,
      name: nameOf(device),
      room: this.roomNameOf(device),
      device,
      appliances,
      ids: [device.uuid.toLowerCase()],
      mac: plainMac(device.mac),
      names: labels,
      places: placesWith(device.groupId),
    }
    const gang = (appliance: Appliance, names: Name[]): Candidate => {
      const identity = identityOf(appliance)
      return {
        ...identity,
        device,
        appliances: [appliance],
        ids: [addressOf(identity).toLowerCase()],
        names,
        places: [...placesWith(appliance.ownRoomId ?? device.groupId), ...labels],
      }
    }
    const namesOf = ({ name, elements }: Appliance): Name[] => [name, ...elements[0]!.otherNames].map(parseName)
    if (first.element !== undefined) return [whole, ...appliances.map((one) => gang(one, namesOf(one)))]
    // The gangs of a device that is one appliance have no names, but `uuid:element` reaches each.
    if (first.elements.length > 1) return [whole, ...first.elements.map((element) => gang(gangOf(first, element), []))]
    return [{ ...whole, ids: [...whole.ids, ...first.elements.map(({ id }) => `${whole.ids[0]}:${id}`)] }]
  }
}
