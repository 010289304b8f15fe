import { now } from '../base/clock.js'
import type { Owner } from '../home/owner.js'
import {
  checkedKeys,
  isWellFormedEndpoint,
  MAX_PHONES,
  phoneIdOf,
  type Phone,
  type SignUpProblem,
  type Subscription,
} from './phone.js'
import type { PushHosts } from './push/push-hosts.js'
import type { Recipients } from './recipients.js'

/** The phones that householders have signed up for notices. */
export class Phones {
  constructor(
    private readonly recipients: Recipients,
    private readonly hosts: PushHosts,
  ) {}

  /** Gives the reason if the phone is refused. A phone that signs up again replaces its earlier entry. */
  async add(
    owner: Owner,
    subscription: Subscription,
    about: Pick<Phone, 'label' | 'language'>,
  ): Promise<SignUpProblem | undefined> {
    const { endpoint } = subscription
    if (!isWellFormedEndpoint(endpoint)) return 'bad_endpoint'
    if (!this.hosts.allows(endpoint)) return 'unknown_push_service'
    const keys = checkedKeys(subscription)
    if (!keys) return 'bad_keys'

    const phone: Phone = { id: phoneIdOf(endpoint), endpoint, ...keys, ...about, addedAt: now() }
    const { phones } = await this.recipients.update(owner, (recipient) => {
      const others = recipient.phones.filter(({ id }) => id !== phone.id)
      return others.length < MAX_PHONES ? { phones: [...others, phone] } : {}
    })
    return phones.some(({ id }) => id === phone.id) ? undefined : 'too_many_phones'
  }

  /** False if the user has no such phone. */
  remove(owner: Owner, phoneId: string): Promise<boolean> {
    return this.recipients.removePhones(owner, ({ id }) => id === phoneId)
  }
}
