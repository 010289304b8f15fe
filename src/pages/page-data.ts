import type { ClientCredentials } from '../oauth/clients/clients.js'
import type { ConnectionSummary } from '../oauth/connections.js'
import type { Field } from '../transports/rest/fields.js'
import type { Operation } from '../transports/rest/operations.js'

export type LoginFailure =
  | 'missing_fields'
  | 'wrong_password'
  | 'disabled'
  | 'throttled'
  | 'cloud_unreachable'
  | 'key_rejected'
  | 'unknown_project'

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

export type AccountNotice = 'disconnected' | 'not_connected' | 'expired'

interface AccountForms {
  formToken: string
  notice?: AccountNotice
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
  account: AccountForms & { email: string; connections: ConnectionSummary[] }
  'account-sign-in': AccountForms & CredentialsForm
}
