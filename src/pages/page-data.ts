import type { NameTest } from '../home/choices/try-name.js'
import type { ClientCredentials } from '../oauth/clients/clients.js'
import type { ConnectionSummary } from '../oauth/connections.js'
import type { Field } from '../transports/rest/fields.js'
import type { Operation } from '../transports/rest/operations.js'
import type { DeviceList } from './devices/device-list.js'
import type { Rejected } from './devices/choice-form.js'
import type { ActivityLine } from './activity/activity-lines.js'
import type { ScheduleLines } from './routines/schedule-lines.js'
import type { Paged } from './paging.js'
import type { LoginFailure, AccountNotice } from './form-outcomes.js'

/** The fields that the login page and the account page share. */
export interface CredentialsForm {
  /** The URL that the form posts to. */
  action: string
  askProject: boolean
  email?: string
  /** Fills the project field again. Never a project key. */
  projectAlias?: string
  failure?: LoginFailure
  retryAfterSeconds?: number
}

export interface LoginPage extends CredentialsForm {
  clientName: string
  /** Where the browser goes after the decision. */
  returnHost: string
  /** False when the client asks only to read, or the project is read-only. */
  mayControl: boolean
  readOnly?: boolean
  allowUnlock?: boolean
}

export interface MessagePage {
  kind: 'stale' | 'refused' | 'unavailable' | 'missing' | 'endpoint'
  /** Plain text for whoever has to find the fault. */
  detail?: string
}

interface SignedInPage {
  email: string
  formToken: string
}

export interface AccountOverview extends SignedInPage {
  notice?: AccountNotice
  connections: ConnectionSummary[]
  schedules: ScheduleLines[]
  activity: Paged<ActivityLine>
  /** Such as `UTC+07:00`. Nothing if the home's is not known. */
  zone?: string
}

export interface DevicesPage extends SignedInPage {
  notice?: 'expired' | 'gone'
  list: DeviceList
  /** The page's address with its search, at any page number. */
  urlOf: (page: number) => string
  search: string
  tried?: { name: string; trial: NameTest }
  /** The address of the entry that was just saved. */
  saved?: string
  rejected?: Rejected
}

/** What each template in views/templates is given. */
export interface PageData {
  login: LoginPage
  message: MessagePage
  /** `local` says that only this computer can reach the server. */
  landing: { mcpUrl: string; local: boolean }
  docs: { operations: (Operation & Record<'takes' | 'gives', Field[]>)[]; passwordLogin: boolean; askProject: boolean }
  /** `refused` says that the redirect cannot be used. */
  'client-id': { name: string; redirectUri: string; refused?: boolean; credentials?: ClientCredentials }
  playground: { mcpUrl: string }
  help: { mcpUrl: string; local: boolean; askProject: boolean }
  account: AccountOverview
  'account-devices': DevicesPage
  /** `next` is the page below `/account` that was asked for. */
  'account-sign-in': CredentialsForm & { formToken: string; next?: string; notice?: 'expired' }
}
