import { ChoiceStore } from '../../home/choices/choice-store.js'
import { DeviceChanges } from '../../home/inventory/change-announcements.js'
import { ActivityLog } from '../../home/activity/activity-log.js'
import { withOlderFields } from '../../home/activity/older-activity.js'
import { actionInWords } from '../../home/activity/action-summary.js'
import type { Owner } from '../../home/owner.js'
import type { Installation } from '../operator/installation.js'
import { listClocks } from './clocks.js'
import { listHistory, stopHistory } from './history.js'
import { listNotices, listPhones, listSwitchedOff } from './notices.js'
import { listSchedules, endAllSchedules } from './schedules.js'

/** One thing that is kept: `data` for `--json`, and `line` for a person. */
export interface StoredItem {
  data: object
  line: string
}

/** A kind of data that `user show` lists. Erasing does not depend on this list: see `find-records.ts`. */
export interface StoredDataKind {
  /** The name of its field in the output of `--json`. */
  name: string
  title: string
  list(installation: Installation, owner: Owner, nameOf: (uuid: string) => string): Promise<StoredItem[]>
  /** What erasing has to do besides deleting records. It runs once the user is signed out, before any is deleted. */
  beforeErase?(installation: Installation, owner: Owner): Promise<void>
}

const LATEST_ACTIVITY = 10

const iso = (time: number): string => new Date(time).toISOString().replace(/\.\d+/, '')

export const storedDataKinds: StoredDataKind[] = [
  {
    name: 'connections',
    title: 'Connections',
    async list({ connections }, { projectId, userId }) {
      return (await connections.list(projectId, userId)).map((connection) => {
        const { clientName = 'Unnamed', redirectHost, readOnly, allowUnlock } = connection
        const [createdAt, lastUsedAt] = [iso(connection.createdAt), iso(connection.lastUsedAt)]
        const client = redirectHost ? `${clientName} (${redirectHost})` : clientName
        const doors = allowUnlock ? 'may open doors' : 'may not open doors'
        return {
          data: { ...connection, createdAt, lastUsedAt },
          line: `${client}: ${readOnly ? 'view only' : `controls, ${doors}`}; since ${createdAt}, last used ${lastUsedAt}`,
        }
      })
    },
  },
  { name: 'schedules', title: 'Schedules', list: listSchedules, beforeErase: endAllSchedules },
  { name: 'clocks', title: 'Time zones and places', list: listClocks },
  {
    name: 'activity',
    title: 'Latest activity',
    async list(installation, owner) {
      const { entries } = await new ActivityLog(installation).read(owner)
      return entries
        .slice(0, LATEST_ACTIVITY)
        .map(withOlderFields)
        .map((entry) => {
          const targets = entry.targets.map(({ name, status }) => `${JSON.stringify(name)} ${status}`).join(', ')
          const who = entry.by === 'schedule' ? `schedule ${entry.schedule}` : (entry.client ?? 'Unnamed')
          return {
            data: { ...entry, at: iso(entry.at) },
            line: `${iso(entry.at)} ${who}: ${actionInWords(entry.deed)} (${entry.outcome}): ${targets}`,
          }
        })
    },
  },
  { name: 'notices', title: 'Latest notices', list: listNotices },
  { name: 'phones', title: 'Phones', list: listPhones },
  { name: 'noticesSwitchedOff', title: 'Notices switched off', list: listSwitchedOff },
  { name: 'history', title: 'Homes with history', list: listHistory, beforeErase: stopHistory },
  {
    name: 'choices',
    title: 'Device choices',
    async list(installation, owner, nameOf) {
      const choices = await new ChoiceStore(installation).read(owner)
      return [...choices].map(([device, choice]) => {
        const said = Object.entries(choice).map(([field, value]) => `${field} ${[value].flat().join(', ')}`)
        const [uuid = device, element] = device.split(':')
        const line = `${nameOf(uuid)}${element ? `, gang ${element}` : ''}: ${said.join('; ')}`
        return { data: { device, ...choice }, line }
      })
    },
    // This makes the replicas drop their cached copy of the home.
    beforeErase: ({ store }, owner) => new DeviceChanges(store).announce(owner),
  },
]
