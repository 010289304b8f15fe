/** What `control_home` can change, in its own keys and units. */
export interface Changes {
  power?: 'on' | 'off'
  brightness?: number
  kelvin?: number
  color?: string
  temperature?: number
  mode?: string
  fanSpeed?: string
  cover?: 'open' | 'close' | 'stop' | 'moving'
  coverPercent?: number
  lock?: 'lock' | 'unlock'
}

export interface State extends Changes {
  temperatureC?: number
  humidityPercent?: number
  batteryPercent?: number
  lux?: number
  contact?: 'open' | 'closed'
  motion?: boolean
  smoke?: boolean
  presence?: boolean
}

/** A row of `get_home`: a device, or one gang of it. */
export interface Row {
  uuid: string
  element?: number
  name: string
  otherNames?: string[]
  room: string
  location?: string
  type: string
  online?: boolean
  door?: boolean
  infrared?: boolean
  /** `named` makes no difference here, since a card always names its own device. */
  access?: 'named' | 'view'
  state: State
  reportAgeDays?: number
  /** What can be changed, though no value is known. */
  can?: string[]
  /** Whether a lamp shines in its colour or its white. The panel works this out, since `get_home` does not say. */
  lightMode?: 'color' | 'kelvin'
}

export interface Overview {
  now?: string
  total: number
  rooms: string[]
  devices: Row[]
  /** The connection can change nothing. */
  viewOnly?: boolean
  note?: string
}

export function targetOf({ uuid, element }: Row): string {
  return element === undefined ? uuid : `${uuid}:${element}`
}

export function supports(row: Row, key: keyof Changes): boolean {
  return key in row.state || Boolean(row.can?.includes(key))
}

/** Whether to ask the user before a change. The gateway alone decides whether the change is allowed. */
export function opensDoor(row: Row, { lock, cover }: Changes): boolean {
  return Boolean(row.door) && lock !== 'lock' && cover !== 'close' && cover !== 'stop'
}
