import { GatewayError, type ErrorCode, type GatewayErrorOptions } from '../base/errors.js'

export const MAX_ANSWER_MIB = 32

const TRY_AGAIN = 'Try again in a moment.'

/** Each fault's error code, its description and its advice. They never quote the cloud, whose text may hold a key. */
const faults = {
  unreachable: ['cloud_error', 'The IoT cloud could not be reached, or dropped the connection.', TRY_AGAIN],
  timeout: ['timeout', 'The IoT cloud did not answer in time.', TRY_AGAIN],
  server_error: ['cloud_error', 'The IoT cloud failed with an error of its own.', TRY_AGAIN],
  malformed: ['cloud_error', 'The IoT cloud sent an answer that could not be read.', TRY_AGAIN],
  too_large: [
    'cloud_error',
    `The answer of the IoT cloud is larger than the limit of ${MAX_ANSWER_MIB} MiB.`,
    'Tell the operator of this gateway.',
  ],
  rate_limited: ['rate_limited', 'The IoT cloud is limiting requests.', TRY_AGAIN],
  busy: ['rate_limited', 'Too many requests are waiting for the IoT cloud, so this one was not sent.', TRY_AGAIN],
  key_rejected: [
    'cloud_error',
    'The IoT cloud rejected the project key.',
    'Signing in again will not help: ask the operator of this gateway to check the key.',
  ],
  wrong_address: [
    'cloud_error',
    'The IoT cloud is not at the address that this gateway uses.',
    'Ask the operator of this gateway to check IOT_API_BASE_URL.',
  ],
  refused: ['cloud_error', 'The IoT cloud refused the request.', 'Check the values, or use the maker’s app.'],
  not_found: ['not_found', 'The IoT cloud has no such record.', 'List the home again to see what it holds now.'],
  cancelled: ['cancelled', 'The request to the IoT cloud was cancelled.', 'Ask again if it is still wanted.'],
} as const satisfies Record<string, readonly [ErrorCode, string, string]>

export type CloudFault = keyof typeof faults

export interface CloudErrorOptions extends GatewayErrorOptions {
  mayHaveHappened?: boolean
  /** The HTTP status, if the cloud answered with an error status. */
  status?: number
}

export class CloudError extends GatewayError {
  override name = 'CloudError'
  readonly fault: CloudFault
  /** The cloud refused the project's key, which is no fault of the user. */
  readonly keyRejected: boolean
  /** The gateway sent a write, and does not know whether the cloud carried it out. */
  readonly mayHaveHappened: boolean

  constructor(fault: CloudFault, options: CloudErrorOptions = {}) {
    super(faults[fault][0], describe(fault, options), options)
    this.fault = fault
    this.keyRejected = fault === 'key_rejected'
    this.mayHaveHappened = options.mayHaveHappened ?? false
  }
}

function describe(fault: CloudFault, { status, mayHaveHappened, retryAfterSeconds }: CloudErrorOptions): string {
  const [, problem, advice] = faults[fault]
  const what = status ? problem.replace(/\.$/, ` (HTTP ${status}).`) : problem
  if (mayHaveHappened) return `${what} The change may have happened: check the current state before trying again.`
  return retryAfterSeconds ? `${what} Try again in ${retryAfterSeconds} s.` : `${what} ${advice}`
}
