// The rules for holds, for one setting of one device. It shares no code with the engine. Times are numbers of ticks.

export type Value = 'on' | 'off' | number

export interface ModelHold {
  id: string
  value: Value
  endsAt: number
}

export class SettingModel {
  /** The oldest first. */
  holds: ModelHold[] = []
  /** The value after the last hold. */
  last: Value

  constructor(public value: Value) {
    this.last = value
  }

  copy(): SettingModel {
    return Object.assign(new SettingModel(this.value), { holds: [...this.holds], last: this.last })
  }

  /** The holds without which the setting would end differently. "Off for a while, and then off" is not among them. */
  get effective(): ModelHold[] {
    return this.holds.some(({ value }) => value !== this.last) ? this.holds : []
  }

  /** A command with a duration. One that is asked for now replaces the holds of its value, and gives them. */
  hold(hold: ModelHold, isAskedNow: boolean): ModelHold[] {
    this.noticeHand()
    const replaced = this.effective.filter(({ value }) => isAskedNow && value === hold.value)
    if (this.holds.length === 0) this.last = this.value
    if (hold.value === 'on') this.last = 'off'
    this.holds = [...this.holds.filter((one) => !replaced.includes(one)), hold]
    this.value = hold.value
    this.#dropIdle()
    return replaced
  }

  /** A command without a duration. It voids the holds and gives them, but "on" keeps an end that switches off. */
  set(value: Value): ModelHold[] {
    this.noticeHand()
    const voided = this.effective.filter((hold) => value !== 'on' || hold.value !== 'on')
    this.holds = this.holds.filter((hold) => !voided.includes(hold))
    this.value = value
    return voided
  }

  /** The setting goes to the newest hold that is left, or else to its last value. */
  endHolds(time: number): void {
    const left = this.holds.filter(({ endsAt }) => endsAt > time)
    if (left.length === this.holds.length) return
    const next = left.at(-1)?.value ?? this.last
    if (next !== this.holds.at(-1)!.value) {
      if (this.noticeHand()) return
      this.value = next
    }
    this.holds = left
    this.#dropIdle()
  }

  cancel(id: string): void {
    this.holds = this.holds.filter((hold) => hold.id !== id)
  }

  /** A change by hand voids the holds. A gateway learns of it when it next has to command the device. */
  noticeHand(): boolean {
    const isChanged = this.holds.length > 0 && this.holds.at(-1)!.value !== this.value
    if (isChanged) this.holds = []
    return isChanged
  }

  #dropIdle(): void {
    this.holds = this.effective
  }
}
