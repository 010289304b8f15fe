// Plays many households' days side by side on one controlled clock, and gives the commands that reached the simulator.
import { isoAt } from '../../src/base/home-time.js'
import { DAY, SECOND } from '../../src/base/time-words.js'
import { settingsInWords } from '../../src/home/activity/action-summary.js'
import { plainSettings } from '../../src/home/activity/targets.js'
import { readRecord } from '../../src/schedules/storage/schedule-store.js'
import { wakeTimeOf } from '../../src/schedules/storage/wake-time.js'
import { nextPollTimes } from '../../src/schedules/triggers/what-to-watch.js'
import { controlClock } from '../support/clock.js'
import { eventually } from '../support/eventually.js'
import { startTimedHomes } from './household.js'
import { signInToAccount } from '../pages/householder.js'

/** A Thursday. In Hanoi the sun sets at 17:40, and the next day is the 15th of a lunar month. */
const FIRST_DAY = Date.parse('2027-01-21T00:00:00+07:00')
const DAYS = ['Thu', 'Fri', 'Sat', 'Sun']
/** What is due within this time of the next thing is reached in the same jump. */
const SAME_MOMENT_MS = 10 * SECOND
const PATIENCE_MS = 60 * SECOND

export interface Story {
  devices: any[] | Record<string, any[]>
  signIn?: object
  /** What people do and ask, by the time: `18:00` on Thursday, or `Fri 06:00`. The last entry ends the story. */
  day: Record<string, ((home: any) => unknown) | null>
  /** Such as `18:00 Đèn: power on`. Within a minute the devices come in the order of their names. */
  sent: string[]
}

function instantOf(text: string) {
  const [time, day = DAYS[0]] = text.split(' ').reverse()
  const [hours, minutes] = time!.split(':').map(Number)
  return FIRST_DAY + DAYS.indexOf(day!) * DAY + (hours! * 60 + minutes!) * 60 * SECOND
}

function inWords(instant: number) {
  const day = Math.floor((instant - FIRST_DAY) / DAY)
  return (day > 0 ? `${DAYS[day]} ` : '') + isoAt(instant, 420).slice(11, 16)
}

/** Gives the body of a test, with one assertion for each story. */
export const playing = (stories: Record<string, Story>) => (t) => play(t, stories)

async function play(t, stories: Record<string, Story>) {
  const clock = controlClock(t)
  const events = Object.values(stories).flatMap(({ day }) => Object.keys(day).map(instantOf))
  let time = Math.min(...events)
  clock.set(time - 3600 * SECOND)
  const { gateway, cloud, moveIn } = await startTimedHomes(t, {
    WATCH_INTERVAL: '250',
    CONTROL_CONFIRM_TIMEOUT: '4000',
    ACCESS_TOKEN_TTL: `${(7 * DAY) / SECOND}`,
    DEFAULT_PLACE: '21.03,105.85',
  })

  const plays: any[] = []
  for (const [title, story] of Object.entries(stories)) {
    const home = await moveIn(Array.isArray(story.devices) ? { Nhà: story.devices } : story.devices, story.signIn)
    const owner = { projectId: 'demo', userId: home.user.userId }
    const day = new Map(Object.entries(story.day).map(([at, act]) => [instantOf(at), act]))
    const actions = {
      ...home,
      save: (routine) => home.call('save_routine', routine),
      /** A person, or a sensor's own report. */
      set: (label, values) => home.user.device(label).set(values),
      notices: async () => (await gateway.app.notices.list(owner)).reverse(),
      chooseZone: async (zone) =>
        (await signInToAccount(gateway, home.user)).post('homes', { location: home.house.uuid, zone }),
    }
    plays.push({ title, story, home: actions, owner, day, sent: [], errors: [] })
  }

  const recordsOf = async (some) => Promise.all(some.map(({ owner }) => readRecord(gateway.app, owner)))
  const readsOf = ({ home }) => cloud.requests.filter(({ path }) => path === `/state/${home.house.uuid}`).length

  /** Waits until every watched home has been read afresh, and nothing is due or being sent. */
  async function settle() {
    // The queue wakes for a job that is earlier than all others, and then sees that the clock has moved.
    await gateway.app.queues.get('routines').add('nobody.due', 0)
    const some = [...plays]
    for (let isQuiet = false; !isQuiet;) {
      const commands = cloud.commands.length
      cloud.requests.length = 0
      await eventually(
        `the homes to settle at ${inWords(time)}`,
        async () =>
          (await recordsOf(some)).every((record, index) => {
            if (!record) return true
            const isSending = record.runs.some(({ steps }) => steps.some(({ claim }) => claim))
            const isEnding = record.holds.some(({ tries, sendingUntil }) => tries?.claim || sendingUntil)
            const routines = record.routines.filter(({ lostDevice }) => !lostDevice)
            const isRead = !nextPollTimes({ ...record, routines }, Date.now()).isReading || readsOf(some[index]) >= 2
            return isRead && !isSending && !isEnding && wakeTimeOf(record) > Date.now() + SECOND
          }),
        PATIENCE_MS,
      )
      isQuiet = cloud.commands.length === commands
    }
  }

  function noteCommands() {
    for (const { home, sent } of plays) {
      const own = cloud.commands.filter(({ uuid }) => home.user.devices.some((device) => device.uuid === uuid))
      const sorted = own.toSorted((one, other) => one.label!.localeCompare(other.label!, 'vi'))
      sent.push(
        ...sorted.map(({ label, command }) => `${inWords(time)} ${label}: ${settingsInWords(plainSettings(command))}`),
      )
    }
    cloud.clearLog()
  }

  while (time < Infinity) {
    clock.set(Math.max(time, Date.now()))
    await settle()
    const acting = plays.flatMap((play) =>
      [...play.day].filter(([at]) => at <= time).map(([at, act]) => (play.day.delete(at), { play, act })),
    )
    await Promise.all(
      acting.map(({ play, act }) => (async () => act?.(play.home))().catch((error) => play.errors.push(error))),
    )
    if (acting.some(({ act }) => act)) await settle()
    noteCommands()
    // A story that is over must not go on reading and sending.
    for (const play of plays.filter(({ day }) => day.size === 0)) {
      const errors = play.errors.map((error) => String(error.message))
      t.same({ sent: play.sent, errors }, { sent: play.story.sent, errors: [] }, play.title)
      plays.splice(plays.indexOf(play), 1)
      await play.home.disconnect()
    }

    const records = (await recordsOf(plays)).filter((record) => record !== undefined)
    const moments = [
      ...plays.flatMap(({ day }) => [...day.keys()]),
      ...records.flatMap((record) => [
        wakeTimeOf({ ...record, holdsBefore: undefined }),
        nextPollTimes(record, Date.now()).at,
      ]),
    ]
    const first = Math.min(...moments)
    time = Math.max(...moments.filter((moment) => moment <= first + SAME_MOMENT_MS), first)
  }
}
