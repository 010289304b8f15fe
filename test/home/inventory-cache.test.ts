import t from 'tap'
import { InventoryCache } from '../../src/home/inventory/inventory-cache.js'

const devices = (count: number): any => new Map(Array.from({ length: count }, (_, index) => [String(index), {}]))

t.test('the cache is bounded by its records, not only by its users', async (t) => {
  const cache = new InventoryCache()
  const owners = Array.from({ length: 30 }, (_, index) => `owner ${index}`)
  for (const owner of owners) await cache.fill(owner, 'devices', async () => devices(2000))
  t.same(
    owners.filter((owner) => cache.get(owner, 'devices')),
    owners.slice(11),
  )
})

t.test('a list that was on its way during a change is not kept', async (t) => {
  const cache = new InventoryCache()
  const filling = cache.fill('owner', 'devices', async () => devices(1))
  cache.forgetDevices('owner')
  t.equal((await filling).size, 1)
  t.equal(cache.get('owner', 'devices'), undefined)
})

for (const [name, readAgain] of Object.entries({ devices: (record) => record, groups: structuredClone })) {
  t.test(`a list of ${name} that has not changed stays the same object, and any change gives a new one`, async (t) => {
    const cache = new InventoryCache()
    const fill = (...records): Promise<any> =>
      cache.fill('owner', name as any, async () => new Map(records.map((one) => [one.uuid, readAgain(one)])))
    const [first, second] = [{ uuid: 'first', label: 'Sân' }, { uuid: 'second' }]
    for (const changed of [[first], [second, first], [{ ...first, label: 'Cổng' }, second], []]) {
      const list = await fill(first, second)
      t.equal(await fill(first, second), list)
      t.same([...(await fill(...changed)).values()], changed)
      t.same([...cache.get('owner', name as any).values()], changed)
    }
  })
}
