import type { FastifyInstance } from 'fastify'
import { ownerOf } from '../../src/home/owner.js'
import { topicNames, type Topic } from '../../src/notices/notice.js'
import { labelOf, phoneIdOf } from '../../src/notices/phone.js'
import { noticeRow, type NoticesPage } from '../../src/pages/notices/notices-page.js'
import { pageOf } from '../../src/pages/paging.js'
import { texts } from '../../src/pages/texts/index.js'
import { zoneName } from '../../src/pages/times-in-words.js'
import { audit, done, field, refused, wasChanged } from './account-request.js'
import type { AccountGuard, AccountPage, AccountRequest, FormOutcome } from './account-request.js'

const PAGE_SIZE = 10

/** Where a householder reads their notices, signs phones up for them, and switches the gateway's warnings off. */
export function serveNotices(fastify: FastifyInstance, { signedIn }: AccountGuard): void {
  const { notices, homes } = fastify
  const { recipients, phones, vapidKeys } = fastify.noticeSetup

  async function show({ request, reply, caller, language, frame, outcome }: AccountRequest): Promise<void> {
    const owner = ownerOf(caller)
    const [recipient, all, { publicKey }, { zone }] = await Promise.all([
      recipients.read(owner),
      notices.list(owner),
      vapidKeys.read(),
      homes.of(caller).clock('recent'),
    ])
    const shown = pageOf(all, field(request.query, 'page'), PAGE_SIZE)
    const data: NoticesPage = {
      ...frame,
      phones: recipient?.phones.map(({ id, label, addedAt }) => ({ id, label, addedAt })) ?? [],
      publicKey,
      notices: { ...shown, items: shown.items.map((notice) => noticeRow(notice, { language, zone })) },
      zone: zoneName(zone),
      topics: topicNames.map((name) => topicField(name, recipient?.switchedOff ?? [], outcome?.typed)),
    }
    return reply.page('account-notices', data, { project: caller.project, scripts: true })
  }

  async function signUp(visit: AccountRequest): Promise<FormOutcome> {
    const { request, caller, language } = visit
    const text = texts[language].notices
    const sent = (name: string): string => field(request.body, name)
    const subscription = { endpoint: sent('endpoint'), p256dh: sent('p256dh'), auth: sent('auth') }
    const label = labelOf(request.headers['user-agent'])
    const problem = await phones.add(ownerOf(caller), subscription, { label, language })
    if (problem) return refused(problem === 'too_many_phones' ? 409 : 400, text.problems[problem])
    audit(visit, 'add_phone', { phone: phoneIdOf(subscription.endpoint) })
    return { ...done(text.banners.signedUp), safeToRepeat: true }
  }

  async function removePhone(visit: AccountRequest): Promise<FormOutcome> {
    const phone = field(visit.request.body, 'phone')
    if (await phones.remove(ownerOf(visit.caller), phone)) audit(visit, 'remove_phone', { phone })
    return { ...done(texts[visit.language].notices.banners.removed), safeToRepeat: true }
  }

  async function sendTest({ caller, language }: AccountRequest): Promise<FormOutcome> {
    const { banners } = texts[language].notices
    if (!(await notices.hasPhone(ownerOf(caller)))) return refused(409, banners.testNeedsPhone)
    const { id, delivery } = await notices.send(ownerOf(caller), { kind: 'test' })
    if (delivery === 'over_limit') return refused(429, banners.tooManyTests)
    return id ? done(banners.testQueued) : refused(503, banners.testFailed)
  }

  async function saveTopics(visit: AccountRequest): Promise<FormOutcome> {
    const { body } = visit.request
    const { switchedOff } = await recipients.update(ownerOf(visit.caller), (stored) => ({
      switchedOff: topicNames.filter((name) =>
        wasChanged(body, name) ? field(body, name) !== 'on' : stored.switchedOff.includes(name),
      ),
    }))
    audit(visit, 'choose_notices', { switchedOff })
    return { ...done(texts[visit.language].notices.banners.saved), safeToRepeat: true }
  }

  const page: AccountPage = { pathOf: () => '/notices', show }
  fastify.get('/account/notices', signedIn(page))
  fastify.post('/account/notices', signedIn(page, signUp))
  fastify.post('/account/notices/remove-phone', signedIn(page, removePhone))
  fastify.post('/account/notices/test', signedIn(page, sendTest))
  fastify.post('/account/notices/warnings', signedIn(page, saveTopics))
}

/** After a sign-in that had lapsed, a checkbox shows again what the person had chosen. */
function topicField(name: Topic, switchedOff: Topic[], typed: FormOutcome['typed']): NoticesPage['topics'][number] {
  const was = typed?.[`was_${name}`]
  if (was !== undefined) return { name, isOn: typed?.[name] === 'on', was }
  const isOn = !switchedOff.includes(name)
  return { name, isOn, was: isOn ? 'on' : '' }
}
