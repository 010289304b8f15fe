// A household that makes random requests, and checks each answer and each command against the reference model.
import { deepStrictEqual, ok } from 'node:assert'
import { HOUR, MINUTE, SECOND } from '../../src/base/time-words.js'
import { doorSensor, lamp, plug } from '../../src/demo/device-templates.js'
import { SettingModel, type Value } from './reference-model.js'
import { moveInto } from './replicas.js'

export const TICK_MS = 4 * MINUTE
/** Requests are made this long after a tick. */
export const REQUESTS_AFTER_MS = MINUTE
/** A duration from a request is this much short of whole ticks, so that it is over by its tick on a slow machine too. */
const SHORT_BY_MS = 140 * SECOND
const UNDO_TICKS = 2

const power = { attr: 1, timed: ['on', 'on', 'off'], plain: ['on', 'off'], byHand: ['on', 'off'] }
const KINDS = {
  Bơm: { ...power, blueprint: plug('Bơm'), first: 'off' },
  Sưởi: { ...power, blueprint: plug('Sưởi', { on: true }), first: 'on' },
  Đèn: {
    attr: 28,
    timed: [20, 90],
    plain: [40, 60],
    byHand: [30, 70],
    blueprint: lamp('Đèn', { on: true }),
    first: 80,
  },
}

const rawOf = (value: Value) => (typeof value === 'number' ? value * 10 : Number(value === 'on'))
const changeTo = (value: Value) => (typeof value === 'number' ? { brightness: value } : { power: value })

/** Mulberry32, since a failure must come again under its seed. */
export function seeded(seed: number) {
  const next = () => {
    let bits = (seed = (seed + 0x6d2b79f5) | 0)
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1)
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61)
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32
  }
  return { chance: (share) => next() < share, pick: (items) => items[Math.floor(next() * items.length)] }
}

/** `world` has the cloud, the present `tick`, its `timeOf`, `anyGateway` and `untilIdle`. */
export async function modelledHome(seed: number, world) {
  const { chance, pick } = seeded(seed)
  const blueprints = Object.entries(KINDS).flatMap(([name, kind]) => [kind.blueprint, doorSensor(`Cửa ${name}`, 90)])
  const home = await moveInto(world.anyGateway(), world.cloud, blueprints)
  const settings = Object.entries(KINDS).map(([name, kind]): any => ({
    name,
    ...kind,
    device: home.user.device(name),
    door: home.user.device(`Cửa ${name}`),
    model: new SettingModel(kind.first as Value),
    starts: [],
    commandsSeen: 0,
  }))
  const story: string[] = []
  /** By id, the times that answers have given. */
  const promises = new Map<string, { runsAt?: string; endsAt?: string }>()
  /** The last request, while `undo` can be predicted. */
  let undoable

  const tell = (text) => story.push(`${world.tick}: ${text}`)
  const clockTime = (tick) => new Date(world.timeOf(tick) + 7 * HOUR).toISOString().slice(11, 16)
  const shortOf = (ticks) => `${(ticks * TICK_MS - SHORT_BY_MS) / SECOND}s`
  const touch = (setting) => undoable?.setting === setting && (undoable = undefined)

  async function control(setting, value, timing = {}) {
    const args = { devices: [setting.name], ...changeTo(value), ...timing }
    const answer = await home.control(world.anyGateway(), args)
    tell(`${JSON.stringify(args)} → ${answer.schedule?.id ?? ''}`)
    if (answer.schedule) promises.set(answer.schedule.id, answer.schedule)
    return answer
  }

  function expectNamed({ note = '' }, holds) {
    for (const { id } of holds) ok(note.includes(id), `The answer does not name ${id}: ${note}`)
  }

  function start({ model }, { id, value, ticks }) {
    if (ticks) model.hold({ id, value, endsAt: world.tick + ticks }, false)
    else model.set(value)
  }

  const actions = {
    async command(setting) {
      const [value, before] = [pick(setting.plain), setting.model.copy()]
      const answer = await control(setting, value)
      expectNamed(answer, setting.model.set(value))
      const kept = setting.model.holds
      ok(kept.length === 0 || kept.some(({ id }) => answer.note?.includes(id)), `No end is named: ${answer.note}`)
      return { setting, before }
    },
    async timer(setting) {
      const [value, ticks, before] = [pick(setting.timed), pick([1, 2, 3, 5]), setting.model.copy()]
      const endsAt = world.tick + ticks
      const answer = await control(setting, value, { duration: pick([shortOf(ticks), `until ${clockTime(endsAt)}`]) })
      expectNamed(answer, setting.model.hold({ id: answer.schedule?.id, value, endsAt }, true))
      return { setting, before, endsAt }
    },
    async schedule(setting) {
      const at =
        world.tick + pick([1, 2, 3].filter((later) => !setting.starts.some((one) => one.at === world.tick + later)))
      const ticks = pick([0, 1, 2, 3])
      const value = pick(ticks ? setting.timed : setting.plain)
      const duration = [undefined, `until ${clockTime(at + 1)}`, '8m', '12m'][ticks]
      const { schedule } = await control(setting, value, { at: clockTime(at), duration })
      setting.starts.push({ id: schedule.id, at, value, ticks })
      return {}
    },
    async trigger(setting) {
      const { name, door, trigger } = setting
      const isOpen = door.get(51)[0] === 1
      if (trigger) {
        tell(`the door of ${name} moves`)
        door.set([51, Number(!isOpen)])
        await world.untilIdle(home.owner, trigger.id)
        start(setting, trigger)
        setting.trigger = undefined
        return void touch(setting)
      }
      const ticks = pick([0, 1, 2, 3])
      const value = pick(ticks ? setting.timed : setting.plain)
      const when = { whenDevice: `Cửa ${name}`, when: isOpen ? 'contact=closed' : 'contact=open' }
      const { schedule } = await control(setting, value, { ...when, duration: ticks ? shortOf(ticks) : undefined })
      promises.delete(schedule.id)
      setting.trigger = { id: schedule.id, value, ticks }
      return {}
    },
    async byHand(setting) {
      if (setting.isUnsure) return
      const value = pick(setting.byHand.filter((one) => one !== setting.model.value))
      tell(`${setting.name} is set to ${value} by hand`)
      setting.device.set([setting.attr, rawOf(value)])
      setting.model.value = value
      touch(setting)
    },
    async cancel(setting) {
      const holds = setting.isUnsure ? [] : setting.model.effective
      const { id } = pick([...holds, ...setting.starts, ...(setting.trigger ? [setting.trigger] : [])]) ?? {}
      if (!id) return
      tell(`cancel ${id}`)
      await home.call(world.anyGateway(), 'cancel_schedule', { id })
      setting.model.cancel(id)
      setting.starts = setting.starts.filter((one) => one.id !== id)
      if (setting.trigger?.id === id) setting.trigger = undefined
      touch(setting)
    },
  }
  const { command, timer, schedule, trigger, byHand, cancel } = actions
  const weighted = [command, command, timer, timer, timer, timer, schedule, schedule, trigger, trigger, byHand, cancel]

  /** It puts the value and the holds back as they were, and never starts something whose end has passed. */
  async function undo({ setting, before, promisedBefore }) {
    const answer = await home.attempt(world.anyGateway(), 'undo')
    tell(`undo → ${answer.error ?? answer.note ?? ''}`)
    ok(!answer.error || answer.error.startsWith('Nothing was sent.'), answer.error)
    for (const { id } of before.holds) promises.set(id, promisedBefore.get(id) ?? {})
    const wasOff = before.value === 'off'
    before.noticeHand()
    before.endHolds(world.tick)
    // What was off before the request is not switched on by taking the request back.
    if (wasOff) before.value = 'off'
    setting.model = before
  }

  /** The requests of one tick. Those for different devices race for the user's one record. */
  async function makeRequests() {
    const canUndo = undoable && world.tick - undoable.tick <= UNDO_TICKS && (undoable.endsAt ?? Infinity) > world.tick
    if (canUndo && !undoable.setting.isUnsure && chance(0.5)) {
      await undo(undoable)
      undoable = undefined
      return
    }
    const chosen = chance(0.4) ? [pick(settings)] : settings.filter(() => chance(0.8))
    const promisedBefore = new Map(promises)
    const made = await Promise.all(chosen.map((setting) => pick(weighted)(setting)))
    const [only, ...others] = made.filter(Boolean)
    if (only) undoable = only.setting && others.length === 0 ? { ...only, tick: world.tick, promisedBefore } : undefined
  }

  /** What is due at this tick. After a lost replica, the gateway cannot be sure which of its commands have arrived. */
  function passTick(isReplicaLost: boolean) {
    for (const setting of settings) {
      setting.model.endHolds(world.tick)
      const due = setting.starts.find(({ at }) => at === world.tick)
      if (due) start(setting, due)
      if (due) touch(setting)
      setting.starts = setting.starts.filter((one) => one !== due)
      // An end and an "off" are tried again after a lost replica. A start never is.
      setting.mayRepeat = isReplicaLost && (!due || setting.model.value === 'off')
      setting.isUnsure = setting.model.holds.length > 0 && (setting.isUnsure || isReplicaLost)
    }
  }

  /** Each device has the model's value, and has got no command but the one that leads there. */
  function checkDevices() {
    for (const setting of settings) {
      const { name, attr, device, model } = setting
      const wanted = [attr, rawOf(model.value)]
      const sent = home.sentTo(name).slice(setting.commandsSeen)
      setting.commandsSeen += sent.length
      deepStrictEqual([name, attr, ...device.get(attr)], [name, ...wanted])
      for (const command of sent) deepStrictEqual([name, ...command], [name, ...wanted])
      ok(sent.length <= (setting.mayRepeat ? 2 : 1), `${name} got its command ${sent.length} times`)
      setting.mayRepeat = false
    }
  }

  /** All that the model has pending is listed, with the times that were promised, and nothing else is. */
  async function checkPromises() {
    const listed = await home.pending(world.anyGateway())
    for (const { name, model, starts, trigger: waiting, isUnsure } of settings) {
      for (const { id } of [...model.effective, ...starts, ...(waiting ? [waiting] : [])]) {
        const row = listed.find((one) => one.id === id)
        ok(row, `${id} of ${name} is not listed`)
        const { runsAt, endsAt = row.endsAt } = promises.get(id) ?? {}
        const isStart = starts.some((one) => one.id === id)
        deepStrictEqual([id, row.runsAt, row.endsAt], [id, isStart ? runsAt : undefined, endsAt])
      }
      const known = [...model.holds, ...starts, waiting ?? {}].map(({ id }) => id)
      const own = listed.filter(({ devices }) => devices[0] === home.user.device(name).uuid).map(({ id }) => id)
      if (!isUnsure)
        deepStrictEqual(
          own.filter((id) => !known.includes(id)),
          [],
          `${name} has more pending`,
        )
    }
  }

  return { seed, story, owner: home.owner, makeRequests, passTick, checkDevices, checkPromises }
}
