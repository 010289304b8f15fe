import t from 'tap'
import { valuesOf, visitAccount } from '../pages/householder.js'
import { needsOpenssl, startPushService } from './push-service.js'
import { routineNotice, startNotices } from './rig.js'

t.test('the notices page, without JavaScript', needsOpenssl, async (t) => {
  const unlisted = await startPushService(t)
  const { service, gateway, newHousehold } = await startNotices(t)
  const hasPhone = ({ owner }) => gateway.app.notices.hasPhone(owner)

  await t.test('lists notices as text, in pages, in the language of the browser', async (t) => {
    const home = await newHousehold()
    await home.send(routineNotice('the oldest'))
    for (let count = 0; count < 9; count++) await home.send(routineNotice('<b>Cửa</b>'))
    await home.send({ kind: 'end_unconfirmed', devices: [home.device('Bơm')] })

    const english = await home.account.open('/notices')
    t.match(english, /not an alarm system.*Home Screen.*Bơm did not confirm.*today, \d\d:\d\d No phone was signed up/)
    t.match(home.account.page.html, '&lt;b&gt;Cửa&lt;/b&gt;')
    t.notMatch(english, 'the oldest')
    t.match(await home.account.open('/notices?page=2'), 'the oldest')
    t.match(await home.account.open('/notices', 'vi'), /không phải hệ thống báo động.*Bơm chưa xác nhận/)
  })

  await t.test('signs a phone up, sends it a test, and removes it', async (t) => {
    const [home, neighbour] = [await newHousehold(), await newHousehold()]
    t.equal((await home.account.post('notices/test')).status, 409)
    const phone = await home.addPhone()
    t.match(home.account.text, 'This phone is signed up')
    for (const secret of Object.values<string>(phone.subscription)) t.notOk(home.account.page.html.includes(secret))

    await home.account.post('notices/test')
    t.ok(await phone.receives('Test notice'))

    const [id] = valuesOf(home.account.page, 'phone')
    await neighbour.account.post('notices/remove-phone', { phone: id })
    t.ok(await hasPhone(home), 'another user cannot remove it')
    await home.account.post('notices/remove-phone', { phone: id })
    t.notOk(await hasPhone(home))
  })

  await t.test('takes five phones, and one of them again, but no sixth', async (t) => {
    const home = await newHousehold()
    const first = await home.addPhone()
    for (let count = 0; count < 4; count++) await home.addPhone()
    t.equal((await home.account.post('notices', first.subscription)).status, 303)
    t.equal((await home.account.post('notices', service.newPhone().subscription)).status, 409)
    t.match(home.account.text, '5 phones at most')
    t.equal(valuesOf(home.account.page, 'phone').length, 5)
  })

  await t.test('refuses a subscription that cannot be used, and says why', async (t) => {
    const home = await newHousehold()
    const { subscription } = service.newPhone()
    const { endpoint } = subscription
    const cases = [
      [{ endpoint: '' }, 'no valid push address'],
      [{ endpoint: endpoint.replace('https:', 'http:') }, 'no valid push address'],
      [{ endpoint: endpoint.replace('//', '//user:secret@') }, 'no valid push address'],
      [{ endpoint: endpoint + 'a'.repeat(3000) }, 'no valid push address'],
      [unlisted.newPhone().subscription, 'does not allow'],
      [{ p256dh: 'short' }, 'no valid keys'],
      [{ p256dh: Buffer.alloc(65, 4).toString('base64url') }, 'no valid keys'],
      [{ auth: '' }, 'no valid keys'],
    ] as const
    for (const [changes, reason] of cases) {
      t.equal((await home.account.post('notices', { ...subscription, ...changes })).status, 400)
      t.match(home.account.text, reason)
    }
    t.equal((await home.account.post('notices', { ...subscription, form_token: 'forged' })).status, 403)
    t.notOk(await hasPhone(home))
    t.notMatch(JSON.stringify(gateway.logs), '/push/')
  })

  await t.test('switches each kind of warning off, and an old tab does not switch it on again', async (t) => {
    const home = await newHousehold()
    const devices = [home.device('Bơm')]
    const warnings = {
      ends: { kind: 'end_given_up', devices },
      routines: { kind: 'routine_paused', routines: [{ id: 'r1' }], reason: 'connection_ended' },
      doors: { kind: 'door_opened', devices, confirmed: true },
      assistants: { kind: 'assistant_connected', access: 'view' },
      battery: { kind: 'low_battery', devices },
      offline: { kind: 'offline', devices },
    }
    const names = Object.keys(warnings)
    const asFirstDrawn = Object.fromEntries(names.flatMap((name) => [name, `was_${name}`].map((key) => [key, 'on'])))
    for (const [index, name] of names.entries()) {
      await home.account.post('notices/warnings', { ...asFirstDrawn, [name]: '' })
      const results = await Promise.all(Object.values(warnings).map((content) => home.send(content)))
      t.same(
        names.filter((_, position) => results[position].delivery === 'switched_off'),
        names.slice(0, index + 1),
      )
    }
    t.notMatch(home.account.page.html, ' checked')
    t.ok((await home.send()).id, "a routine's notice still goes")
    await home.account.post('notices/warnings', { doors: 'on', was_doors: '' })
    t.ok((await home.send(warnings.doors)).id)
  })

  await t.test('"Disconnect all" removes the phones, and keeps the notices', async (t) => {
    const [home, neighbour] = [await newHousehold(), await newHousehold()]
    await home.connect()
    await Promise.all([home.addPhone(), neighbour.addPhone()])
    await home.account.post('disconnect-all')
    t.same([await hasPhone(home), await hasPhone(neighbour), (await home.list()).length], [false, true, 1])
  })

  await t.test('asks for the password, and links a manifest whose icons exist', async (t) => {
    const stranger = await visitAccount(gateway.url)
    t.notMatch(await stranger.open('/notices'), 'The last 30 days')
    const linked = (rel) => new RegExp(`rel="${rel}" href="([^"]+)"`).exec(stranger.page.html)![1]
    const manifest: any = await (await fetch(linked('manifest'))).json()
    t.has(manifest, { display: 'standalone', start_url: `${gateway.url}/account/notices` })
    for (const { src, sizes } of [...manifest.icons, { src: linked('apple-touch-icon'), sizes: '180x180' }]) {
      const png = Buffer.from(await (await fetch(src)).arrayBuffer())
      t.equal(`${png.readUInt32BE(16)}x${png.readUInt32BE(20)}`, sizes)
    }
  })
})
