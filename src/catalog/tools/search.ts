import { Type } from '@sinclair/typebox'
import { page } from '../../home/answers/paging.js'
import { defineTool } from '../define.js'
import { citation, slimFields } from '../schemas/search-results.js'
import { PageOf, Paging } from '../schemas/paging.js'
import { SlimDevice, SlimGroup } from '../schemas/records.js'

const Row = Type.Object({
  id: Type.String({ description: 'For fetch' }),
  title: Type.String(),
  url: Type.String(),
  ...Type.Partial(Type.Object({ ...SlimDevice.properties, ...SlimGroup.properties })).properties,
})

export const search = defineTool({
  name: 'search',
  title: 'Search the home',
  description: 'Find devices, locations and groups by name, ignoring case and accents.',
  effect: 'read',
  input: Type.Object({ query: Type.String({ maxLength: 500 }), ...Paging }),
  output: PageOf('results', Row),
  async run({ query, ...paging }, { home, baseUrl }) {
    const rows = (await home.search(query)).map((found) => ({ ...citation(found, baseUrl), ...slimFields(found) }))
    return page('results', rows, paging, { defaultLimit: 20 })
  },
})
