import { defineResource, type Resource } from '../define.js'
import type { Home } from '../../home/home.js'
import { JSON_TYPE, jsonContent } from '../schemas/json-content.js'
import { devicePage, groupPage, locationPage } from '../schemas/list-pages.js'

function firstPage(
  name: string,
  title: string,
  pageOf: (home: Home, query: object) => Promise<{ nextOffset?: number }>,
): Resource {
  return defineResource({
    name,
    title,
    description: `The first page of list_${name}.`,
    uri: `iot://${name}`,
    mimeType: JSON_TYPE,
    async read(_, { home }) {
      const page = await pageOf(home, {})
      const note = `There are more. Call list_${name} with offset ${page.nextOffset}.`
      return jsonContent(page.nextOffset === undefined ? page : { ...page, note })
    },
  })
}

export const lists = [
  firstPage('devices', 'Devices', devicePage),
  firstPage('locations', 'Locations', locationPage),
  firstPage('groups', 'Rooms and groups', groupPage),
]
