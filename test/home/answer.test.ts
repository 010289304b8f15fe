import t from 'tap'
import { answer } from '../../src/home/control/confirm/answer.js'

t.test('a gang whose name is too long for a large answer goes by its own address, not its switch’s', async (t) => {
  const row = { uuid: 'abc', element: 2, name: 'Đèn hành lang '.repeat(10), room: 'Sảnh', status: 'confirmed' as const }
  t.match(answer(Array(200).fill(row), []).results, { length: 200, 0: { name: /^abc:2$/, status: 'confirmed' } })
})
