import { asText, asTuple } from '../rogo/fields.js'
import type { DemoProject } from './accounts.js'
import type { DemoDevice } from './device.js'
import type { Quirks } from './quirks.js'
import { failure, json, missing, type Reply } from './replies.js'
import type { CloudData } from './cloud-data.js'

type Body = Record<string, unknown>

const PATCH_FIELDS = ['label', 'desc', 'groupId', 'vgroupId', 'fav', 'elementInfos']

/** The endpoints that change a home. Like Rogo's, they do not check who owns the home. */
export class Writes {
  readonly #pending = new Set<NodeJS.Timeout>()

  constructor(
    private readonly cloudData: CloudData,
    private readonly quirks: Quirks,
    private readonly applyDelayMs: () => number,
  ) {}

  control(project: DemoProject, body: Body): Reply {
    const [elementIds, command] = [asTuple(body.elementIds), asTuple(body.command)]
    if (!elementIds || !command) return failure(400, 'elementIds and command must be arrays of numbers', this.quirks)
    const device = this.deviceAddressedBy(body)
    if (device?.owner.project === project) this.#later(() => device.obey(elementIds, command))
    return json({ success: true }, 201)
  }

  deviceAddressedBy({ rootUuid, eid }: Body): DemoDevice | undefined {
    return this.cloudData.devicesByAddress.get(`${asText(rootUuid)}/${asText(eid)}`)
  }

  activateScene(project: DemoProject, { smid, locId }: Body): Reply {
    const location = this.cloudData.locations.get(asText(locId) ?? '')
    if (location?.owner.project === project) this.#later(() => location.runScene(smid))
    return json({ success: true })
  }

  updateDevice(project: DemoProject, body: Body): Reply {
    const absent = this.quirks.patch === 'needs-full-body' && PATCH_FIELDS.find((field) => !(field in body))
    if (absent) return failure(400, `${absent} should not be empty`, this.quirks)
    const fields = this.quirks.patch === 'partial' ? [...PATCH_FIELDS, 'locationId'] : PATCH_FIELDS
    return this.#change(project, body, ({ record }) => {
      for (const field of fields) if (field in body) record[field] = body[field]
    })
  }

  deleteDevice(project: DemoProject, body: Body): Reply {
    return this.#change(project, body, (device) => this.cloudData.remove(device))
  }

  createGroup(project: DemoProject, userId: string, { label, locationId, desc, type }: Body): Reply {
    if (typeof label !== 'string' || label === '' || typeof desc !== 'string' || (type !== 0 && type !== 1))
      return failure(400, 'label, desc and type must be given', this.quirks)
    const location = this.cloudData.locations.get(asText(locationId) ?? '')
    if (location?.owner.project !== project || !this.cloudData.users.has(userId)) return missing(this.quirks)
    return json(type === 0 ? location.addRoom(label, [], desc) : location.addTag(label, []), 201)
  }

  dropPending(): void {
    for (const timer of this.#pending) clearTimeout(timer)
    this.#pending.clear()
  }

  #change(project: DemoProject, { uuid }: Body, change: (device: DemoDevice) => void): Reply {
    const device = this.cloudData.devices.get(asText(uuid) ?? '')
    if (device?.owner.project !== project) return missing(this.quirks)
    change(device)
    return json({ uuid, success: true })
  }

  #later(apply: () => void): void {
    const timer = setTimeout(() => {
      this.#pending.delete(timer)
      apply()
    }, this.applyDelayMs())
    this.#pending.add(timer)
  }
}
