import fp from 'fastify-plugin'
import { NoticeMetrics } from '../src/notices/metrics.js'
import { NoticeLog } from '../src/notices/notice-log.js'
import { Notices } from '../src/notices/notices.js'
import { Phones } from '../src/notices/phones.js'
import { deliver } from '../src/notices/push/deliver.js'
import { PushClient } from '../src/notices/push/push-client.js'
import { PushHosts } from '../src/notices/push/push-hosts.js'
import { addressOfJob, PushJobs } from '../src/notices/push/push-jobs.js'
import { VapidKeys } from '../src/notices/push/vapid-keys.js'
import { Recipients } from '../src/notices/recipients.js'

declare module 'fastify' {
  interface FastifyInstance {
    notices: Notices
    /** What the page `/account/notices` reads and changes. */
    noticeSetup: { recipients: Recipients; phones: Phones; vapidKeys: VapidKeys }
  }
}

export default fp(
  async (fastify) => {
    const { baseUrl, settings, projects, queues, log } = fastify
    const queue = queues.get('notices')
    const hosts = new PushHosts(settings.PUSH_HOSTS)
    const vapidKeys = new VapidKeys(fastify)
    const recipients = new Recipients(fastify, (projectId) => projects.formerIdsOf(projectId))
    const dependencies = {
      recipients,
      noticeLog: new NoticeLog(fastify),
      pushJobs: new PushJobs(queue),
      client: new PushClient(vapidKeys, hosts, baseUrl),
      metrics: new NoticeMetrics(fastify.metrics.registry),
      log,
    }
    fastify.decorate('notices', new Notices(`${baseUrl}/account/notices`, dependencies))
    fastify.decorate('noticeSetup', { recipients, phones: new Phones(recipients, hosts), vapidKeys })
    fastify.addHook('onReady', () => queue.start((jobId) => deliver(dependencies, addressOfJob(jobId))))
  },
  { name: 'notices', dependencies: ['queue'] },
)
