import type { FastifyInstance, FastifyRequest } from 'fastify'
import { now } from '../../src/base/clock.js'
import { SECOND } from '../../src/base/time-words.js'
import type { Recording } from '../../src/history/recording/recording.js'
import type { Layout } from '../../src/home/inventory/layout.js'
import { chartWindow } from '../../src/pages/history/chart-window.js'
import type { HistoryPage, HomeCharts, HomeChoice } from '../../src/pages/history/history-page.js'
import { texts } from '../../src/pages/texts/index.js'
import { spanInWords } from '../../src/pages/times-in-words.js'
import { CloudError } from '../../src/rogo/cloud-error.js'
import { audit, done, field, refused } from './account-request.js'
import type { AccountGuard, AccountPage, AccountRequest, FormOutcome } from './account-request.js'

const MAX_FIELD_LENGTH = 100

/** Where a householder switches a home's history on or off, and looks at it. */
export function serveHistory(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  const { history, homes, settings } = fastify

  async function show(visit: AccountRequest): Promise<void> {
    const { request, reply, caller, language, frame } = visit
    // Without the cloud nothing has a name, but history can still be switched off.
    const [recordings, layout] = await Promise.all([
      history.recordingsOf(caller),
      homes.of(caller).forHistory.layout('current').catch(unlessCloudIsAway),
    ])
    const choices = homeChoices(layout, recordings)
    const asked = choices.find(({ id }) => id === field(request.query, 'location'))
    const home = asked ?? choices.find(({ isRecorded }) => isRecorded) ?? choices[0]
    const recording = recordings.find(({ locationId }) => locationId === home?.id)
    const data: HistoryPage = {
      ...frame,
      homes: choices,
      home,
      isCloudAway: !layout,
      interval: spanInWords(Math.max(SECOND, settings.HISTORY_INTERVAL), language),
      charts: layout && recording && home?.name ? await draw(visit, recording, layout) : undefined,
      urlOf: (changes) => `${fastify.baseUrl}/account${pathOf(request, changes)}`,
    }
    return reply.page('account-history', data, { project: caller.project })
  }

  async function draw(
    { request, caller, language }: AccountRequest,
    recording: Recording,
    layout: Layout,
  ): Promise<HomeCharts> {
    const { drawHome } = await import('../../src/pages/history/home-charts.js')
    const { zone } = await homes.of(caller).clock('recent', recording.locationId)
    const window = chartWindow(
      { range: field(request.query, 'range'), back: field(request.query, 'back') },
      now(),
      zone,
    )
    return drawHome(history, { recording, layout, window, page: field(request.query, 'page'), language })
  }

  /** As with a checkbox, a form without `record` means off. */
  async function save(visit: AccountRequest): Promise<FormOutcome> {
    const { request, caller, language } = visit
    const text = texts[language].history
    const location = field(request.body, 'location')
    const { record = 'off' } = request.body as { record?: unknown }
    if (record !== 'on' && record !== 'off' && record !== '') return refused(400, text.unclearForm)

    const isRecorded = (await history.recordingsOf(caller)).some(({ locationId }) => locationId === location)
    const isOwn = isRecorded || (await homes.of(caller).locations()).some(({ uuid }) => uuid === location)
    if (!isOwn) return refused(404, text.unknownHome)

    const isOn = record === 'on'
    await (isOn ? history.switchOn(caller, location) : history.switchOff(caller, location))
    audit(visit, 'record_history', { location, record: isOn })
    const to = `/history?${new URLSearchParams({ location }).toString()}`
    return { ...done(isOn ? text.switchedOn : text.switchedOff), to, safeToRepeat: true }
  }

  const page: AccountPage = { pathOf, show }
  fastify.get('/account/history', signedIn(page))
  fastify.post('/account/history', signedIn(page, save))
}

function unlessCloudIsAway(error: unknown): undefined {
  if (error instanceof CloudError) return undefined
  throw error
}

/** The user's homes, and then any recorded one that the cloud does not list. */
function homeChoices(layout: Layout | undefined, recordings: Recording[]): HomeChoice[] {
  const recorded = recordings.map(({ locationId }) => locationId)
  const ids = new Set([...(layout?.lists.locations.keys() ?? []), ...recorded])
  return [...ids].map((id) => ({ id, name: layout?.placeName(id), isRecorded: recorded.includes(id) }))
}

/** The page with this request's home, range and page number, apart from the changes. */
function pathOf({ query }: FastifyRequest, changes: Parameters<HistoryPage['urlOf']>[0] = {}): string {
  const fields = (['location', 'range', 'back', 'page'] as const)
    .map((name): [string, string] => [name, `${changes[name] ?? field(query, name)}`.slice(0, MAX_FIELD_LENGTH)])
    .filter(([name, value]) => value !== '' && value !== (name === 'page' ? '1' : '0'))
  return fields.length > 0 ? `/history?${new URLSearchParams(fields).toString()}` : '/history'
}
