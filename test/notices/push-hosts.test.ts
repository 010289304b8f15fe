import t from 'tap'
import { PushHosts } from '../../src/notices/push/push-hosts.js'
import { loadSettings } from '../../src/settings/load.js'

// These tests only compare texts. They start no gateway, and send nothing.
const hostsOf = (env) => new PushHosts(loadSettings({ env }).PUSH_HOSTS)

t.test(
  'the default allows the push services of Google, Apple, Mozilla and Microsoft, and nothing like them',
  async (t) => {
    const hosts = hostsOf({})
    const allowed = [
      'https://fcm.googleapis.com/fcm/send/a',
      'https://web.push.apple.com/a',
      'https://updates.push.services.mozilla.com/wpush/v2/a',
      'https://wns2-sg2p.notify.windows.com/w/?token=a',
    ]
    const refused = [
      'http://fcm.googleapis.com/a',
      'https://storage.googleapis.com/a',
      'https://fcm.googleapis.com.example.com/a',
      'https://fcm.googleapis.com@example.com/a',
      'https://example.com/web.push.apple.com',
      'https://example.com#.push.apple.com',
      'https://notpush.apple.com/a',
      'https://127.0.0.1/a',
    ]
    t.same(
      [...allowed, ...refused].filter((endpoint) => hosts.allows(endpoint)),
      allowed,
    )
  },
)

t.test('a list may have spaces, capitals and ports', async (t) => {
  const hosts = hostsOf({ PUSH_HOSTS: 'Push.Example.com:443 , *.example.org' })
  t.ok(hosts.allows('https://push.example.com/a'))
  t.notOk(hosts.allows('https://push.example.com:8443/a'))
  t.ok(hosts.allows('https://a.b.example.org:8443/a'))
  t.notOk(hosts.allows('https://example.org/a'))
})

t.test('a list that is not of host names stops the start, with an example', async (t) => {
  for (const PUSH_HOSTS of ['https://push.example.com', '*', 'push.example.com/a', 'a.example.com b.example.com']) {
    t.throws(() => hostsOf({ PUSH_HOSTS }), /PUSH_HOSTS.*host names without https/s, PUSH_HOSTS)
  }
})
