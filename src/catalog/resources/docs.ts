import { defineResource } from '../define.js'
import { guides } from '../schemas/guides.js'

const mimeType = 'text/markdown'

export const docs = Object.entries(guides).map(([topic, { title, text }]) => {
  const name = topic.replaceAll('_', '-')
  return defineResource({
    name,
    title,
    description: `The ${topic} page of get_device_documentation.`,
    uri: `rogo://docs/${name}`,
    mimeType,
    read: () => ({ mimeType, text }),
  })
})
