import { isRecord } from '../../base/json.js'
import { attributes } from '../../rogo/attributes.js'
import { recordsIn } from '../../rogo/fields.js'
import { deviceTypeName } from '../../rogo/products.js'
import type { Answer } from '../../rogo/request.js'
import type { Evidence } from './read-sample-home.js'
import { ok, warning, type Finding } from './findings.js'
import { REPORT_IT } from './verdict.js'

const EVERYWHERE = 'uuid userId label desc type locationId extraInfo createdAt updatedAt'
const KNOWN_FIELDS = {
  locations: '',
  groups: 'elementId',
  devices: `mac groupId vgroupId rootUuid productId productInfos features elementIds elementInfos cdev eid endpoint
    partnerId protocolCtl firmVer firmCode fav link`,
  states: 'mac loc devId from state time',
}
/**
 * A field's name may be private data, such as a MAC address. So only a name that looks like an identifier is printed.
 */
const FIELD_NAME = /^(?![a-fA-F]{8,}$)[a-z_][a-zA-Z_]{0,23}$/
/** A larger number is not an attribute or a type. It may be someone's id, so it is not printed. */
const MAX_CODE = 65_535

const isCode = (id: number): boolean => Number.isInteger(id) && id >= 0 && id <= MAX_CODE

function kindOf(value: unknown): string {
  if (value === null) return 'null'
  return Array.isArray(value) ? 'list' : typeof value
}

/** Lists the ids and sizes of unknown attributes. It never shows a value, which might be the code of a lock. */
function unknownAttributes({ devices, elements }: Evidence): string[] {
  const declared = devices.flatMap(({ features, elementInfos }) => [
    ...features,
    ...Object.values(elementInfos).flatMap(({ attrs }) => attrs),
  ])
  const ids = new Set([...declared, ...elements.flatMap((element) => Object.keys(element).map(Number))])
  const unknown = [...ids].filter((id) => isCode(id) && !attributes.has(id)).sort((a, b) => a - b)
  return unknown.map((id) => {
    const value = elements.find((element) => element[id])?.[id]
    return value ? `${id} (values: ${value.length - 1})` : `${id}`
  })
}

function unknownTypes({ devices }: Evidence): string[] {
  const ids = devices.flatMap(({ productInfos, elementInfos }) => [
    productInfos[1] ?? 0,
    ...Object.values(elementInfos).flatMap(({ devType }) => devType || []),
  ])
  return ids.filter((id) => isCode(id) && deviceTypeName(id) === 'UNKNOWN').map(String)
}

function unknownFields({ answers, locationStates }: Evidence): string[] {
  const sources: Record<keyof typeof KNOWN_FIELDS, Answer[]> = {
    locations: [answers.locations],
    groups: [answers.groups],
    devices: [answers.devices],
    states: locationStates,
  }
  const values = new Set(textsIn(Object.values(answers).map(({ body }) => body)))
  return Object.entries(KNOWN_FIELDS).flatMap(([kind, own]) => {
    const known = `${EVERYWHERE} ${own}`.split(/\s+/)
    return sources[kind as keyof typeof sources]
      .flatMap(({ body }) => recordsIn(body).flatMap((record) => Object.entries(record)))
      .filter(([field]) => !known.includes(field))
      .map(
        ([field, value]) => `${kind}.${FIELD_NAME.test(field) && !values.has(field) ? field : '…'} (${kindOf(value)})`,
      )
  })
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value]
  return isRecord(value) || Array.isArray(value) ? Object.values(value).flatMap(textsIn) : []
}

const kinds = [
  { check: 'Unknown attributes', find: unknownAttributes, effect: 'They are shown raw.' },
  { check: 'Unknown device types', find: unknownTypes, effect: 'They are shown as UNKNOWN.' },
  { check: 'Unknown fields', find: unknownFields, effect: 'They do no harm.' },
]

export function listUnknowns(evidence: Evidence): Finding[] {
  return kinds.map(({ check, find, effect }) => {
    const found = [...new Set(find(evidence))]
    return found.length === 0 ? ok(check, 'None.') : warning(check, `${found.join(', ')}.`, `${effect} ${REPORT_IT}`)
  })
}
