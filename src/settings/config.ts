import { Type, type Static, type StringOptions, type TOptional, type TString } from '@sinclair/typebox'

const text = (description: string, options: StringOptions = {}): TOptional<TString> =>
  Type.Optional(Type.String({ description, ...options }))

/** A secret setting. `writeOnly` keeps its value out of error messages. */
const secret = (description: string, options: StringOptions = {}): TOptional<TString> =>
  text(description, { writeOnly: true, ...options })

const port = { minimum: 1, maximum: 65535 }
const DAY = 86_400

/**
 * Every setting. Two options are our own: `expected` tells the operator what a valid value looks like, and `url` requires a
 * value that parses as a URL.
 */
export const SettingsSchema = Type.Object({
  NODE_ENV: Type.String({
    default: 'development',
    description: '`production` requires `BASE_URL`, and refuses demo mode without `--demo`.',
  }),
  LOG_LEVEL: Type.String({
    enum: ['silent', 'fatal', 'error', 'warn', 'info', 'debug', 'trace', 'verbose'],
    default: 'info',
    description: 'How much the gateway logs. `verbose` means the same as `trace`.',
  }),
  PORT: Type.Integer({ ...port, default: 3001, description: 'The HTTP port.' }),
  HOST: text('The address to listen on. The default is `0.0.0.0`, or loopback in demo mode.'),
  BASE_URL: text(
    'The public origin, from which the gateway builds all its URLs. The default is `http://localhost:$PORT`.',
    {
      url: true,
      pattern: '^[Hh][Tt][Tt][Pp][Ss]?://[^\\s/?#@]+/*$',
      expected: 'an origin with no path, such as https://mcp.example.com',
    },
  ),
  TRUST_PROXY: text(
    'The proxies whose `X-Forwarded-For` is trusted. List addresses, ranges, `loopback` or `uniquelocal` (private networks) with commas between, or write `true` for all.',
  ),

  IOT_API_BASE_URL: text(
    'The address of the Rogo API, with or without `/iot-core`. Without it, the gateway runs in demo mode.',
    {
      url: true,
      pattern: '^[Hh][Tt][Tt][Pp][Ss]?://[^\\s?#@]+$',
      expected: 'a URL such as https://openapi.rogo.com.vn/api/v2.0',
    },
  ),
  IOT_API_TIMEOUT: Type.Integer({
    minimum: 100,
    maximum: 600_000,
    default: 30_000,
    description: 'The time limit for one cloud call and its retries, in milliseconds.',
  }),
  IOT_API_KEY: secret('A project key. It defines the project with the alias `default`.', {
    pattern: '^[!-~]+$',
    expected: 'a key of ASCII characters without spaces',
  }),
  PROJECTS_FILE: text('A JSON file of projects by alias. `SIGHUP` reloads it.'),
  ALLOW_KEY_IN_URL: Type.Optional(
    Type.Boolean({
      description:
        'Whether a URL may hold a project key in place of an alias. The default is `true` in demo mode and while no project is configured.',
    }),
  ),

  REDIS_URL: secret('The URL of Redis. Without any Redis setting, the gateway uses the embedded store.', {
    url: true,
    pattern: '^rediss?://\\S+$',
    expected:
      'a URL such as redis://:password@host:6379/0, with any # / or ? in the password written as %23 %2F or %3F',
  }),
  REDIS_HOST: text('The host name of Redis.', {
    pattern: '^([^\\s:/@]+|[0-9A-Fa-f.]*(:[0-9A-Fa-f.]*){2,})$',
    expected: 'a host name or address alone: a port goes in REDIS_PORT, and a URL in REDIS_URL',
  }),
  REDIS_PORT: Type.Integer({ ...port, default: 6379, description: 'The port of `REDIS_HOST`.' }),
  REDIS_PASSWORD: secret('The password of Redis, unless `REDIS_URL` holds one.'),
  REDIS_DB: Type.Integer({
    minimum: 0,
    maximum: 65535,
    default: 0,
    description: 'The database, unless `REDIS_URL` names one.',
  }),
  REDIS_SENTINELS: text('Redis Sentinels, as `host:port` with commas between.', {
    pattern: '^[^\\s,/]+(\\s*,\\s*[^\\s,/]+)*$',
    expected: 'a list such as sentinel-1:26379,sentinel-2:26379',
  }),
  REDIS_SENTINEL_NAME: text('The name under which the Sentinels know the master.'),
  DATA_DIR: Type.String({
    default: './data',
    description: 'The folder for the embedded store and the generated secret.',
  }),
  SECRET_KEY: secret(
    'The secret that protects all other keys. Without it, the gateway generates one in `DATA_DIR`. Production with Redis requires it.',
    { minLength: 32, expected: 'at least 32 characters: make one with `openssl rand -base64 32`' },
  ),
  SECRET_KEY_PREVIOUS: secret('The former `SECRET_KEY`, during a rotation.'),

  ACCESS_TOKEN_TTL: Type.Integer({
    minimum: 1,
    maximum: 30 * DAY,
    default: 3600,
    description: 'Seconds that an access token lasts.',
  }),
  MCP_SESSION_TTL: Type.Integer({
    minimum: 1,
    maximum: 30 * DAY,
    default: 3600,
    description: "Seconds that an idle session's metadata is kept.",
  }),
  MCP_STATELESS: Type.Boolean({ default: false, description: 'If `true`, the gateway gives clients no session ids.' }),
  ENABLE_CORS: Type.Boolean({ default: true, description: 'Whether pages of other origins may call the gateway.' }),
  CORS_ORIGINS: text(
    "The origins that may call the gateway, with commas between. The default is `*`, or loopback and the assistants' origins when `BASE_URL` is loopback.",
    {
      pattern: '^(\\*|[\\w+.-]+://[^\\s,/*]+/?)(\\s*,\\s*(\\*|[\\w+.-]+://[^\\s,/*]+/?))*\\s*,?$',
      expected: '* or a list of origins such as https://app.example.com,https://example.org',
    },
  ),
  ENABLE_RATE_LIMIT: Type.Boolean({
    default: true,
    description: 'Whether requests are limited by user and by address.',
  }),
  RATE_LIMIT_MAX: Type.Integer({
    minimum: 1,
    maximum: 1e9,
    default: 100,
    description: 'How many messages a user may send in `RATE_LIMIT_WINDOW`, over all transports and replicas.',
  }),
  RATE_LIMIT_WINDOW: Type.Integer({
    minimum: 100,
    maximum: DAY * 1000,
    default: 60_000,
    description: 'The window of the rate limit, in milliseconds.',
  }),
  CONTROL_CONFIRM_TIMEOUT: Type.Integer({
    minimum: 0,
    maximum: 60_000,
    default: 4000,
    description: 'Milliseconds to wait for a device to report its new state.',
  }),
  DEFAULT_TIME_ZONE: text(
    'The time zone of a home whose householder has chosen none, and whose profile has no `utc` or says 0, such as `Asia/Ho_Chi_Minh`.',
  ),
  DEFAULT_PLACE: text(
    'The latitude and longitude for sunrise and sunset in a home whose householder has chosen no place, such as `21.03,105.85`.',
  ),
  WATCH_INTERVAL: Type.Integer({
    minimum: 100,
    maximum: 600_000,
    default: 10_000,
    description: 'Milliseconds between readings of a location that a trigger watches.',
  }),
  WATCH_READS_PER_SECOND: Type.Integer({
    minimum: 0,
    maximum: 100_000,
    default: 20,
    description:
      'How many extra readings a second all replicas together may make of homes that wait for motion, presence or a door.',
  }),
  HISTORY_INTERVAL: Type.Integer({
    minimum: 100,
    maximum: 3_600_000,
    default: 60_000,
    description: 'Milliseconds between readings of a home whose history is switched on.',
  }),
  PUSH_HOSTS: Type.String({
    default: 'fcm.googleapis.com,*.push.apple.com,*.push.services.mozilla.com,*.notify.windows.com',
    pattern:
      '^(\\*\\.)?[\\w-]+(\\.[\\w-]+)*(:[1-9]\\d{0,4})?(\\s*,\\s*(\\*\\.)?[\\w-]+(\\.[\\w-]+)*(:[1-9]\\d{0,4})?)*$',
    expected: 'a list of host names without https://, such as fcm.googleapis.com,*.push.apple.com',
    description:
      'The push services to which notices may be sent, with commas between. `*.` allows every host below a name, and `:8443` one port alone.',
  }),
  CONFIRM_COMMANDS: Type.Boolean({
    default: false,
    description: 'Marks the tools that switch devices as destructive, so that an assistant asks before each command.',
  }),
  ENABLE_CLIENT_DOCUMENT_FETCH: Type.Boolean({
    default: true,
    description: '`false` uses only the built-in and stored client ID metadata documents.',
  }),
  ENABLE_PASSWORD_LOGIN: Type.Optional(
    Type.Boolean({ description: 'Whether `/api/auth/login` is served. The default is `true` only in demo mode.' }),
  ),

  ENABLE_WEBSOCKET: Type.Boolean({ default: false, description: 'Serve WebSocket on `/ws`.' }),
  GRPC_PORT: Type.Optional(Type.Integer({ ...port, description: 'Serve gRPC on this port.' })),
  GRPC_TLS_CERT: text('The path of a PEM certificate for gRPC.'),
  GRPC_TLS_KEY: text('The path of the PEM key for `GRPC_TLS_CERT`.'),
  REDIS_TRANSPORT_URL: secret('Serve requests over pub/sub on this Redis.', {
    url: true,
    pattern: '^rediss?://\\S+$',
    expected: 'a URL such as redis://:password@host:6379',
  }),

  OPERATOR_NAME: text('Who runs this gateway, as `/privacy` names them.'),
  OPERATOR_CONTACT: text(
    'The email address or https URL at which householders reach the operator, shown on `/privacy`.',
    {
      pattern: '^(https://\\S+|[^\\s@:/]+@[^\\s@:/]+)$',
      expected: 'an email address, or a URL that starts with https://',
    },
  ),
  PRIVACY_POLICY_URL: text("The operator's own privacy policy, to which `/privacy` links.", {
    url: true,
    pattern: '^https?://\\S+$',
    expected: 'a URL such as https://example.com/privacy',
  }),

  METRICS_TOKEN: secret('The bearer token for `/metrics`, which answers 404 without one.'),
  OPENAI_APPS_CHALLENGE: text('The text of `/.well-known/openai-apps-challenge`.'),
  IOT_EMAIL: text('The email with which the `stdio` command signs in.'),
  IOT_PASSWORD: secret('The password for `IOT_EMAIL`.'),
})

export type WrittenSettings = Static<typeof SettingsSchema>

/** The settings as written, with the defaults that depend on other settings filled in. */
export type Settings = WrittenSettings &
  Required<Pick<WrittenSettings, 'HOST' | 'BASE_URL' | 'ENABLE_PASSWORD_LOGIN'>> & { demo: boolean; warnings: string[] }
