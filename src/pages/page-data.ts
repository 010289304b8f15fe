import type { NameClash } from '../home/choices/name-clashes.js'
import type { NameTest } from '../home/choices/try-name.js'
import type { ClientCredentials } from '../oauth/clients/clients.js'
import type { AccountFrame } from './account-frame.js'
import type { ActivityPage } from './activity/activity-page.js'
import type { ConnectionRow } from './connection-rows.js'
import type { Field } from '../transports/rest/fields.js'
import type { Operation } from '../transports/rest/operations.js'
import type { DeviceList } from './devices/device-list.js'
import type { Rejected } from './devices/choice-form.js'
import type { HistoryPage } from './history/history-page.js'
import type { NoticesPage } from './notices/notices-page.js'
import type { HomeForm } from './homes/home-forms.js'
import type { HinderedRoutine } from './routines/routine-cards.js'
import type { RoutinesPage } from './routines/routines-page.js'
import type { LoginFailure } from './login-failure.js'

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
  /** The form was sent from a page that had expired. */
  expired?: boolean
}

export interface LoginPage extends CredentialsForm {
  clientName: string
  /** The authorization request, sealed, so that the form can make it again after the page has expired. */
  restart: string
  /** Where the browser goes after the decision. */
  returnHost: string
  /** False when the client asks only to read, or the project is read-only. */
  mayControl: boolean
  readOnly?: boolean
  allowUnlock?: boolean
}

export interface MessagePage {
  kind: 'stale' | 'connected' | 'refused' | 'unavailable' | 'missing' | 'endpoint'
  /** Plain text for whoever has to find the fault. */
  detail?: string
  /** The OAuth error, such as `invalid_client`. */
  code?: string
  /** The account page that the householder can go back to. */
  backUrl?: string
}

export interface DevicesPage extends AccountFrame {
  list: DeviceList
  /** The page's address with its search, at any page number. */
  urlOf: (page: number) => string
  search: string
  onlyChosen: boolean
  /** By the address of a device or gang. */
  clashes: ReadonlyMap<string, NameClash[]>
  tried?: { name: string; trial: NameTest }
  /** The address of the entry that was just saved. */
  saved?: string
  /** The routines that the saved choice keeps from running as they were set. */
  hindered: HinderedRoutine[]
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
  privacy: Partial<Record<'operator' | 'contact' | 'contactUrl' | 'policyUrl', string>>
  playground: { mcpUrl: string }
  help: { mcpUrl: string; local: boolean; askProject: boolean }
  account: AccountFrame & { connections: ConnectionRow[]; typed?: Record<string, string> }
  'account-routines': RoutinesPage
  'account-homes': AccountFrame & { homes: HomeForm[] }
  'account-devices': DevicesPage
  'account-activity': ActivityPage
  'account-history': HistoryPage
  'account-notices': NoticesPage
  /** `next` is the page below `/account` that was asked for. */
  'account-sign-in': CredentialsForm & { formToken: string; next: string }
}
