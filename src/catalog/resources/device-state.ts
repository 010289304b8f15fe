import { defineResource } from '../define.js'
import { JSON_TYPE, jsonContent } from '../schemas/json-content.js'

export const deviceState = defineResource({
  name: 'device-state',
  title: 'Device state',
  description: "One device's last reported state. Subscribe to hear when it changes.",
  uri: 'iot://device/{uuid}/state',
  mimeType: JSON_TYPE,
  read: async ({ uuid = '' }, { home }) => jsonContent(await home.deviceState(uuid)),
  watch: ({ uuid = '' }, { home }, changed) => home.watchState(uuid, changed),
  complete: { uuid: (typed, { home }) => home.complete('uuid', typed) },
})
