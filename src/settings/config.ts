import { Type, type Static, type StringOptions, type TOptional, type TString } from '@sinclair/typebox'

const text = (description: string, options: StringOptions = {}): TOptional<TString> =>
  Type.Optional(Type.String({ description, ...options }))

/** A secret setting. `writeOnly` keeps its value out of error messages. */
const secret = (description: string, options: StringOptions = {}): TOptional<TString> =>
  text(description, { writeOnly: true, ...options })

const port = { minimum: 1, maximum: 65535 }
const DAY = 86_400

/**
 * Every setting. Two options are our own: `cure` tells the operator what a valid value looks like, and `url` requires a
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
    description: 'How much is logged. `verbose` means `trace`.',
  }),
  PORT: Type.Integer({ ...port, default: 3001, description: 'The HTTP port.' }),
  HOST: text('The address to listen on. Unset is `0.0.0.0`, or loopback in demo mode.'),
  BASE_URL: text('The public origin, from which every URL given out is built. Unset is `http://localhost:$PORT`.', {
    url: true,
    pattern: '^[Hh][Tt][Tt][Pp][Ss]?://[^\\s/?#@]+/*$',
    cure: 'an origin with no path, such as https://mcp.example.com',
  }),
  TRUST_PROXY: text(
    'The proxies whose `X-Forwarded-For` counts: addresses, ranges, `loopback` or `uniquelocal` (private networks) with commas between, or `true` for all.',
  ),

  IOT_API_BASE_URL: text('The Rogo API, with or without `/iot-core`. Unset starts demo mode.', {
    url: true,
    pattern: '^[Hh][Tt][Tt][Pp][Ss]?://[^\\s?#@]+$',
    cure: 'a URL such as https://openapi.rogo.com.vn/api/v2.0',
  }),
  IOT_API_TIMEOUT: Type.Integer({
    minimum: 100,
    maximum: 600_000,
    default: 30_000,
    description: 'Milliseconds for one cloud call, retries included.',
  }),
  IOT_API_KEY: secret('A project key. It defines the project with the alias `default`.', {
    pattern: '^[!-~]+$',
    cure: 'a key of ASCII characters without spaces',
  }),
  PROJECTS_FILE: text('A JSON file of projects by alias. `SIGHUP` reloads it.'),
  ALLOW_KEY_IN_URL: Type.Optional(
    Type.Boolean({
      description:
        'Whether a raw project key may stand for an alias. Unset is `true` in demo mode and while no project is configured.',
    }),
  ),

  REDIS_URL: secret('Redis, as a URL. With no Redis setting, the embedded store is used.', {
    url: true,
    pattern: '^rediss?://\\S+$',
    cure: 'a URL such as redis://:password@host:6379/0, with any # / or ? in the password written as %23 %2F or %3F',
  }),
  REDIS_HOST: text('Redis, as a host name.', {
    pattern: '^([^\\s:/@]+|[0-9A-Fa-f.]*(:[0-9A-Fa-f.]*){2,})$',
    cure: 'a host name or address alone: a port goes in REDIS_PORT, and a URL in REDIS_URL',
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
    cure: 'a list such as sentinel-1:26379,sentinel-2:26379',
  }),
  REDIS_SENTINEL_NAME: text('The name under which the Sentinels know the master.'),
  DATA_DIR: Type.String({ default: './data', description: 'Holds the embedded store and the generated secret.' }),
  SECRET_KEY: secret(
    'Protects all other keys. Unset, one is generated into `DATA_DIR`. Required in production with Redis.',
    { minLength: 32, cure: 'at least 32 characters: make one with `openssl rand -base64 32`' },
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
  MCP_STATELESS: Type.Boolean({ default: false, description: 'Issue no session ids.' }),
  ENABLE_CORS: Type.Boolean({ default: true, description: 'Whether pages of other origins may call the gateway.' }),
  CORS_ORIGINS: text(
    "The origins that may, with commas between. Unset is `*`, or loopback and the assistants' origins when `BASE_URL` is loopback.",
    {
      pattern: '^(\\*|[\\w+.-]+://[^\\s,/*]+/?)(\\s*,\\s*(\\*|[\\w+.-]+://[^\\s,/*]+/?))*\\s*,?$',
      cure: '* or a list of origins such as https://app.example.com,https://example.org',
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
    description: 'Messages a user may send in a window, over all transports and replicas.',
  }),
  RATE_LIMIT_WINDOW: Type.Integer({
    minimum: 100,
    maximum: DAY * 1000,
    default: 60_000,
    description: 'That window, in milliseconds.',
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
      'The most extra readings a second, over all replicas, of homes that wait for motion, presence or a door.',
  }),
  HISTORY_INTERVAL: Type.Integer({
    minimum: 100,
    maximum: 3_600_000,
    default: 60_000,
    description: 'Milliseconds between readings of a home whose history is switched on.',
  }),
  PUSH_HOSTS: Type.String({
    default: 'fcm.googleapis.com,*.push.apple.com,*.push.services.mozilla.com,*.notify.windows.com',
    pattern: '^(\\*\\.)?[\\w-]+(\\.[\\w-]+)*(:\\d{1,5})?(\\s*,\\s*(\\*\\.)?[\\w-]+(\\.[\\w-]+)*(:\\d{1,5})?)*$',
    cure: 'a list of host names without https://, such as fcm.googleapis.com,*.push.apple.com',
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
    Type.Boolean({ description: 'Whether `/api/auth/login` is served. Unset is `true` only in demo mode.' }),
  ),

  ENABLE_WEBSOCKET: Type.Boolean({ default: false, description: 'Serve WebSocket on `/ws`.' }),
  GRPC_PORT: Type.Optional(Type.Integer({ ...port, description: 'Serve gRPC on this port.' })),
  GRPC_TLS_CERT: text('The path of a PEM certificate for gRPC.'),
  GRPC_TLS_KEY: text('The path of its PEM key.'),
  REDIS_TRANSPORT_URL: secret('Serve requests over pub/sub on this Redis.', {
    url: true,
    pattern: '^rediss?://\\S+$',
    cure: 'a URL such as redis://:password@host:6379',
  }),

  OPERATOR_NAME: text('Who runs this gateway, as `/privacy` names them.'),
  OPERATOR_CONTACT: text(
    'The email address or https URL at which householders reach the operator, shown on `/privacy`.',
    {
      pattern: '^(https://\\S+|[^\\s@:/]+@[^\\s@:/]+)$',
      cure: 'an email address, or a URL that starts with https://',
    },
  ),
  PRIVACY_POLICY_URL: text("The operator's own privacy policy, to which `/privacy` links.", {
    url: true,
    pattern: '^https?://\\S+$',
    cure: 'a URL such as https://example.com/privacy',
  }),

  METRICS_TOKEN: secret('The bearer token for `/metrics`, which answers 404 without one.'),
  OPENAI_APPS_CHALLENGE: text('The text of `/.well-known/openai-apps-challenge`.'),
  IOT_EMAIL: text('The user for `stdio`, with `IOT_API_KEY`.'),
  IOT_PASSWORD: secret("That user's password."),
})

export type WrittenSettings = Static<typeof SettingsSchema>

/** The settings as written, with the defaults that depend on other settings filled in. */
export type Settings = WrittenSettings &
  Required<Pick<WrittenSettings, 'HOST' | 'BASE_URL' | 'ENABLE_PASSWORD_LOGIN'>> & { demo: boolean; warnings: string[] }
