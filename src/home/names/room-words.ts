import type { Phrases } from './words.js'

/** The words by which a room's name says what kind of room it is. */
export const roomKinds = {
  /** A small room that belongs to another. Wherever it stands in a name, it says the kind: `Phòng ngủ - WC` is a toilet. */
  annex: {
    vi: `vệ sinh, nhà vệ sinh, phòng vệ sinh, nvs, vs, tắm, nhà tắm, phòng tắm, toa lét, ban công, lô gia, hành lang,
      cầu thang, chiếu nghỉ, thay đồ, phòng thay đồ, tủ áo, tủ quần áo, tủ đồ, kho, nhà kho, phòng kho, góc, hiên, sảnh,
      tiền sảnh, sân phơi, lối vào, lối đi, giếng trời`,
    en: `bathroom, bath, ensuite, en suite, shower, shower room, restroom, washroom, balcony, closet, wardrobe, walk in,
      dressing room, hallway, corridor, stair, staircase, landing, pantry, patio, porch, terrace, nook, corner, storage`,
    both: 'wc, toilet, logia',
  },
  room: {
    vi: `phòng, ngủ, phòng ngủ, pn, khách, phòng khách, pk, bếp, phòng bếp, nhà bếp, bếp ăn, phòng ăn, phòng làm việc,
      phòng thờ, phòng giặt, văn phòng, gara, ga ra, nhà xe, sân, vườn, sân vườn, sân thượng`,
    en: `room, bedroom, bed room, living room, living, lounge, kitchen, dining room, dining, office, study, laundry,
      laundry room, garden, yard`,
    both: 'garage',
  },
  floor: { vi: 'tầng, lầu, trệt, tầng trệt, gác', en: 'floor, level, upstairs, downstairs, basement' },
  /** What follows only describes the room: `Phòng ngủ có WC` is a bedroom. */
  detail: { vi: 'cạnh, gần, sát, dưới, có', en: 'near, by, beside, next to, off, under, with, of' },
} satisfies Record<string, Phrases>

/** These words join the kinds of an open room: `Phòng khách và bếp` is a living room and a kitchen. */
export const roomJoins: Phrases = { vi: 'và, kiêm, liền', en: 'and' }
export const roomJoinSigns = /[+&/]/

/** A room also goes by its name without these: `bếp` for `Phòng bếp`. */
export const roomWords: Phrases = { vi: 'phòng, nhà, khu', en: 'room' }

/** With one of these, part of a room's name is enough: `bedroom lights` for `Master bedroom`. */
export const roomNouns: Phrases = { vi: 'phòng', en: 'room, bedroom, bathroom' }
