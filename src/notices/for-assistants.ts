import type { Delivery, DeviceAddress, Notice, NoticeRoutine } from './notice.js'
import { noticeInWords } from './wording.js'

export type IsHidden = (device: DeviceAddress) => boolean

export interface NoticeForAssistant {
  at: number
  /** The whole notice, in English. */
  text: string
  delivery: Delivery
  /** The id of the routine that sent it. The gateway's own notices have none. */
  schedule?: string
  /** The devices that it is about. */
  uuids: string[]
}

/** The notices without any trace of the devices that are hidden now, whenever they were hidden. */
export function noticesForAssistant(notices: Notice[], isHidden: IsHidden): NoticeForAssistant[] {
  return notices.flatMap((stored) => {
    const notice = withoutHiddenDevices(stored, isHidden)
    if (!notice) return []
    const { title, lines } = noticeInWords(notice, 'en')
    const schedule = notice.kind === 'routine' ? notice.routine.id : undefined
    const uuids = devicesOf(notice).map(({ uuid }) => uuid)
    return { at: notice.at, text: [title, ...lines].join('\n'), delivery: notice.delivery, schedule, uuids }
  })
}

function devicesOf(notice: Notice): DeviceAddress[] {
  if (notice.kind === 'routine') return [...(notice.devices ?? []), ...(notice.routine.watches ?? [])]
  if ('routines' in notice) return notice.routines.flatMap(({ watches = [] }) => watches)
  return 'devices' in notice ? notice.devices : []
}

/** Gives nothing if no part of the notice may be shown. The count in `more` goes too, since it may count hidden devices. */
function withoutHiddenDevices({ more, ...notice }: Notice, isHidden: IsHidden): Notice | undefined {
  const watchesHidden = ({ watches = [] }: NoticeRoutine): boolean => watches.some(isHidden)

  // A routine's name and text may mention its devices, so the whole notice is left out if one of them is hidden.
  if (notice.kind === 'routine') return devicesOf(notice).some(isHidden) ? undefined : notice
  if ('routines' in notice) {
    const routines = notice.routines.filter((routine) => !watchesHidden(routine))
    return routines.length > 0 && notice.reason !== 'device_hidden' ? { ...notice, routines } : undefined
  }
  if ('devices' in notice) {
    const devices = notice.devices.filter((device) => !isHidden(device))
    return devices.length > 0 ? { ...notice, devices } : undefined
  }
  return notice
}
