import { Type } from '@sinclair/typebox'
import { defineTool } from '../define.js'
import { LocationId } from '../schemas/arguments.js'
import { DeviceReport } from '../schemas/states.js'

export const getDeviceStateByMac = defineTool({
  name: 'get_device_state_by_mac',
  title: 'Get the state of a device by its mac',
  description: "Read a device's last report by its mac address.",
  effect: 'read',
  input: Type.Object({ locationUuid: LocationId, macAddress: Type.String() }),
  output: DeviceReport,
  run: ({ locationUuid, macAddress }, { home }) => home.deviceStateByMac(locationUuid, macAddress),
})
