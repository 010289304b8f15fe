import { Type } from '@sinclair/typebox'
import { page } from '../../home/answers/paging.js'
import { defineTool } from '../define.js'
import { LocationId } from '../schemas/arguments.js'
import { PageOf, Paging } from '../schemas/paging.js'
import { RawState } from '../schemas/states.js'

export const getLocationState = defineTool({
  name: 'get_location_state',
  title: 'Get the raw state of a location',
  description: 'Read the raw states of all devices in a location.',
  effect: 'read',
  input: Type.Object({ locationUuid: LocationId, ...Paging }),
  output: PageOf('states', RawState),
  run: async ({ locationUuid, ...paging }, { home }) => page('states', await home.locationStates(locationUuid), paging),
})
