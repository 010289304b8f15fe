const deviceTypes: Readonly<Record<number, string>> = {
  2: 'LIGHT',
  3: 'SWITCH',
  4: 'PLUG',
  5: 'CURTAINS',
  6: 'DOORLOCK',
  8: 'DOORBELL',
  10: 'MEDIA_BOX',
  11: 'USB_DONGLE',
  12: 'REPEATER',
  13: 'CAMERA',
  14: 'SPEAKER',
  16: 'AC',
  17: 'TV',
  18: 'FAN',
  19: 'MOTOR_CONTROLLER',
  20: 'BUTTON_DASH',
  21: 'SWITCH_SCENE',
  28: 'HEAT_SENSOR',
  30: 'TEMP_SENSOR',
  31: 'DOOR_SENSOR',
  32: 'SMOKE_SENSOR',
  33: 'MOTION_LUX_SENSOR',
  34: 'MOTION_SENSOR',
  35: 'LUX_SENSOR',
  36: 'DUST_SENSOR',
  37: 'DIMMER_SCENE',
  38: 'PRESENCE_SENSOR',
  39: 'SWITCH_LIGHT_DIMMER',
  64: 'DIMMER',
  95: 'ENERGY_MONITOR',
  96: 'AC_CONTROLLER',
  99: 'IR_DEVICE_CONTROLLER',
  100: 'GATE',
  101: 'DIMMER',
  102: 'DOORBELL',
  103: 'MACHINE_COFFEE',
  128: 'SIREN',
  192: 'GATEWAY',
  224: 'SIREN',
  241: 'MACHINE_COFFEE',
  1001: 'SENSOR_DEVICE',
}

const brands: Readonly<Record<string, string>> = {
  '0001': 'FPT',
  '0002': 'Rạng Đông',
  '0004': 'Điện Quang',
  '0006': 'Heiman',
  '0008': 'Aqara',
  '000a': 'Tuya',
  '000c': 'Yale',
  '000e': 'Hikvision',
  '0010': 'Sunricher',
  '0014': 'SAFEFIRE',
  '7267': 'Rogo',
}

const ownerships: Readonly<Record<string, string>> = { 1: 'OEM', 2: 'ODM', 3: 'ODEM', 4: '3RD', f: 'OWNER' }

export function deviceTypeName(typeId: number | undefined): string {
  return deviceTypes[typeId ?? 0] ?? 'UNKNOWN'
}

/**
 * Reads the brand from the first four hex digits of a product id, and the ownership from the fifth. The id must have 16
 * digits.
 */
export function decodeProduct(productId: string | undefined): { brand?: string; ownership?: string } {
  const packed = /^([0-9a-f]{4})([0-9a-f])[0-9a-f]{11}$/.exec(productId?.toLowerCase() ?? '')
  return packed ? { brand: brands[packed[1]!], ownership: ownerships[packed[2]!] } : {}
}
