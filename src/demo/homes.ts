import { demoUsers } from './accounts.js'
import * as make from './device-templates.js'
import type { DemoUser } from './user.js'
import type { CloudData } from './cloud-data.js'

export type DemoHouseholds = Record<keyof typeof demoUsers, DemoUser>

const ON = [1, 1]
const OFF = [1, 0]
const OPEN = [2, 1]
const CLOSE = [2, 0]
const LOCK = [3, 0]

export function addDemoHouseholds(cloudData: CloudData): DemoHouseholds {
  const entries = Object.entries(demoUsers).map(([role, account]) => [role, cloudData.addUser(account)])
  const users = Object.fromEntries(entries) as DemoHouseholds
  furnishFamilyHouse(users.demo)
  addFamilyScenes(users.demo)
  furnishFlat(users.neighbour, 'hàng xóm')
  furnishFlat(users.otherProject, 'dự án khác')
  furnishFlat(users.disabled, 'tạm ngưng')
  furnishHomeAndOffice(users.twoHomes)
  users.empty.addLocation('Nhà mới')
  users.disabled.disabled = true
  return users
}

function furnishFamilyHouse(user: DemoUser): void {
  const house = user.addLocation('Nhà Hà Nội')
  const viaHub = { record: { rootUuid: house.addDevice(make.hub('Bộ điều khiển trung tâm')).uuid } }
  const livingRoom = [
    make.lamp('Đèn trần', { on: true, brightness: 80 }),
    make.colorLamp('Đèn LED dây', { on: true, brightness: 60, ...viaHub }),
    make.lamp('Đèn cây', { brightness: 20, kelvin: 2700, ...viaHub }),
    make.fan('Quạt trần', { on: true }),
    make.ac('Điều hoà phòng khách', { on: true }),
    make.infraredTv('Tivi', viaHub),
    make.curtain('Rèm cửa', { open: true, ...viaHub }),
    make.plug('Ổ cắm wifi', { on: true }),
    make.climateSensor('Cảm biến nhiệt ẩm', 28.4, 71, viaHub),
  ]
  const bedroom = [
    make.colorLamp('Đèn ngủ', { brightness: 30, kelvin: 2700 }),
    make.fan('Quạt trần'),
    make.infraredAc('Điều hoà phòng ngủ', { temperature: 27, fanSpeed: 1, ...viaHub }),
  ]
  const kitchen = [
    make.bulb('Đèn bếp', { on: true, ...viaHub }),
    make.plug('Tủ lạnh', { on: true }),
    make.smokeSensor('Báo khói', viaHub),
  ]
  const study = [
    make.lamp('Đèn bàn', { on: true, brightness: 20, kelvin: 5000 }),
    make.plug('Ổ cắm máy in', { neverReported: true, connection: 'unknown' }),
  ]
  const entrance = [
    make.lock('Khoá cửa chính', viaHub),
    make.doorSensor('Cảm biến cửa', 8, viaHub),
    make.motionSensor('Cảm biến chuyển động', viaHub),
  ]
  const yard = [
    make.wallSwitch('Công tắc sân', ['Đèn hiên', 'Bơm']),
    make.gate('Cổng'),
    make.lamp('Đèn vườn', { connection: 'offline' }),
    // This relay opens the garage door, but its name does not say so.
    make.wallSwitch('Relay 2', ['']),
  ]
  house.addRoom('Phòng khách', livingRoom, 'Living Room')
  house.addRoom('Phòng ngủ', bedroom, 'Bedroom')
  house.addRoom('Phòng bếp', kitchen, 'Kitchen')
  house.addRoom('Phòng làm việc', study, 'Office')
  house.addRoom('Lối vào', entrance, 'Entryway')
  house.addRoom('Sân trước', yard, 'Front Yard')
  house.addTag('Tầng 2', [user.device('Đèn ngủ'), user.device('Đèn bàn')])
}

function addFamilyScenes(user: DemoUser): void {
  const house = user.locations[0]!
  house.addScene('Xem phim', [
    [user.device('Đèn trần'), OFF],
    [user.device('Đèn LED dây'), ON],
    [user.device('Đèn LED dây'), [28, 200]],
    [user.device('Rèm cửa'), CLOSE],
  ])
  house.addScene('Đi ngủ', [
    [user.device('Đèn trần'), OFF],
    [user.device('Đèn bếp'), OFF],
    [user.device('Đèn ngủ'), ON],
    [user.device('Khoá cửa chính'), LOCK],
  ])
  house.addScene('Về nhà', [
    [user.device('Cổng'), OPEN],
    [user.device('Công tắc sân'), ON, [1]],
    [user.device('Đèn trần'), ON],
  ])
  house.addScene('Tắt phòng ngủ', [[user.room('Phòng ngủ'), OFF]])
  const watering = house.addScene('Tưới cây buổi sáng', [[user.device('Công tắc sân'), ON, [2]]], 1)
  // The watering starts at 06:00 from Monday to Friday, and lasts half an hour. The record holds these times in UTC.
  watering.schedules.push({
    ownerId: watering.record.uuid,
    ownerType: 11,
    time: 1380,
    weekdays: [0, 1, 2, 3, 4],
    mode: 0,
  })
  watering.commands[0]!.cmds = { 2: { cmd: ON, delay: 0, reversing: 1800 } }
}

/** Every label ends in `mark`, so that a leak into another household's answer is easy to see. */
function furnishFlat(user: DemoUser, mark: string): void {
  const flat = user.addLocation(`Căn hộ ${mark}`, 'Apartment')
  const room = flat.addRoom(`Phòng ${mark}`, [make.lamp(`Đèn ${mark}`), make.lock(`Khoá ${mark}`)])
  flat.addScene(`Buổi tối ${mark}`, [[room, ON]])
}

function furnishHomeAndOffice(user: DemoUser): void {
  const home = user.addLocation('Nhà riêng')
  home.addRoom('Phòng khách', [make.lamp('Đèn trần', { on: true }), make.fan('Quạt cây')], 'Living Room')
  const office = user.addLocation('Văn phòng', 'Office')
  office.addRoom('Phòng khách', [make.lamp('Đèn trần', { on: true })], 'Living Room')
  office.addRoom('Tầng 1', [make.bulb('Đèn sảnh', { on: true })])
  office.addRoom('Tầng 10', [make.bulb('Đèn phòng họp', { on: true })])
}
