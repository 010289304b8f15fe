import { nameOf } from '../../home/devices/appliances.js'
import { defineResource } from '../define.js'
import { JSON_TYPE, jsonContent } from '../schemas/json-content.js'
import { wholeDevice } from '../schemas/records.js'

export const device = defineResource({
  name: 'device',
  title: 'Device',
  description: "One device's whole record.",
  uri: 'iot://device/{uuid}',
  mimeType: JSON_TYPE,
  read: async ({ uuid = '' }, { home }) => jsonContent(wholeDevice(await home.device(uuid))),
  list: async ({ home }) =>
    (await home.devices()).map((one) => ({ uri: `iot://device/${encodeURIComponent(one.uuid)}`, name: nameOf(one) })),
  complete: { uuid: (typed, { home }) => home.complete('uuid', typed) },
})
