/**
 * The household's words. A phrase also matches without its accents, an English one also in the plural, and the longest
 * phrase wins. `both` has the words that Vietnamese has borrowed. The test cases are in test/home/labels.cases.ts.
 */
export interface Phrases {
  vi?: string
  en?: string
  both?: string
}

/** What a label can say is wired to a relay. */
export const things = {
  light: {
    vi: `đèn, bóng đèn, bóng điện, bóng tuýp, bóng led, bóng tròn, dây đèn, dây led, máng đèn, tuýp, âm trần, ốp trần,
      rọi ray, hắt trần, chiếu sáng, đèn ngủ, đèn bàn, đèn học, đèn làm việc, đèn đọc sách, đèn thờ, đèn ăn`,
    en: `light, lamp, lighting, bulb, lightbulb, chandelier, sconce, pendant, lantern, floodlight, nightlight, uplight,
      uplighter, downlighter, backlight, lightstrip, light strip, led strip, spot, luminaire`,
    both: 'led, downlight, spotlight, neon',
  },
  fan: { vi: 'quạt, thông gió, quạt điều hoà', en: 'fan, extractor, ventilator' },
  ac: {
    vi: 'điều hoà, máy điều hoà, máy lạnh, điều hoà nhiệt độ',
    en: 'ac, aircon, air con, air conditioner, air conditioning, hvac',
  },
  curtain: {
    vi: 'rèm, màn cửa, mành, màn sáo, màn cuốn, màn chiếu',
    en: 'curtain, blind, shade, drape, awning, window shutter, projector screen',
  },
  tv: { vi: 'tivi, ti vi, vô tuyến', en: 'television, telly', both: 'tv' },
  door: {
    vi: `cổng, cỗng, khoá, khoá cửa, cửa, cữa, cửa cuốn, cửa cuộn, cữa cuốn, cưa cuốn, của cuốn, cửa gara, cửa kéo,
      cửa lùa, cửa tự động, chốt, then cửa, gara, ga ra, nhà xe, nhà để xe, barie, rào chắn, thanh chắn`,
    en: `gate, lock, doorlock, smartlock, unlock, maglock, door, garage door, shutter, deadbolt, latch, strike, barrier,
      garagedoor, frontdoor, backdoor`,
    both: 'garage',
  },
  /** Starts only when named, and goes off with the room. */
  heater: {
    vi: `sưởi, máy sưởi, lò sưởi, nóng lạnh, bình nóng, nước nóng, bình nước nóng, bếp từ, bếp điện, bếp hồng ngoại,
      lò nướng, lò vi sóng, nồi chiên, ấm đun, ấm điện, siêu tốc, bình đun, bàn là, bàn ủi, chăn điện, đệm điện,
      sấy khăn, sấy tóc, xông hơi, diệt khuẩn, khử khuẩn, khử trùng, tiệt trùng, cực tím, tử ngoại`,
    en: `heater, heating, heat, radiator, boiler, geyser, hot water, immersion, fireplace, oven, stove, hob, cooktop,
      microwave, fryer, toaster, grill, kettle, iron, straightener, hair dryer, electric blanket, towel rail, warmer,
      sauna, steriliser, sterilizer, sanitiser, sanitizer`,
    both: 'uv, uvc, ozone',
  },
  /** Heats too, but a meal or an animal depends on it, so it does not go off with the room. */
  slowHeater: {
    vi: `nồi cơm, nồi hầm, nồi nấu, nồi áp suất, sưởi bể cá, sưởi hồ cá, máy ấp, ấp trứng, máy sấy, tủ sấy,
      cây nước nóng lạnh, hâm sữa, pha cà phê`,
    en: `cooker, crockpot, incubator, aquarium heater, tank heater, pond heater, heat pump, furnace, dryer,
      coffee maker, coffee machine`,
  },
  appliance: {
    vi: `bơm, máy bơm, tưới, van, phun sương, đài phun, thác nước, tủ lạnh, tủ đông, tủ mát, tủ rượu, tủ cấp đông,
      tủ mạng, bể cá, hồ cá, sủi, sục khí, máy lọc, lọc nước, lọc không khí, cây nước, máy giặt, rửa bát, rửa chén,
      hút mùi, hút ẩm, hút bụi, tạo ẩm, bắt muỗi, đuổi muỗi, máy in, máy tính, máy chủ, máy chiếu, máy thở, máy oxy,
      đầu ghi, đầu thu, loa, amply, sạc, chuông, còi, báo động, báo cháy, cảm biến, giàn phơi, thang máy`,
    en: `pump, sprinkler, irrigation, valve, fountain, fridge, refrigerator, freezer, aquarium, fish tank, filter,
      aerator, purifier, humidifier, dehumidifier, diffuser, washer, washing machine, dishwasher, hood, vacuum,
      printer, computer, monitor, projector, speaker, amplifier, stereo, radio, console, charger, doorbell, bell, chime,
      siren, alarm, sensor, detector, intercom, compressor, cpap, oxygen`,
    both: 'wifi, wi fi, router, modem, camera, cctv, nas, server, pc, laptop, ups, robot',
  },
} satisfies Record<string, Phrases>

/** Words that name no thing, but tell how to read those that do. */
export const others = {
  /** They only carry the thing: `Công tắc đèn` is a light. */
  carrier: {
    vi: 'công tắc, nút, phím, rơ le, điều khiển, bộ, mạch, kênh, nguồn, thông minh, bật, tắt, mở, đóng',
    en: 'switch, button, gang, channel, opener, controller, control, module, dimmer, timer, smart, on, off',
    both: 'relay, remote',
  },
  /** They carry it too, but by themselves they say that it is no lamp. */
  machine: {
    vi: 'máy, mô tơ, động cơ, ổ cắm, ổ điện, aptomat',
    en: 'machine, socket, outlet, plug, power strip, breaker',
    both: 'motor',
  },
  /** Where a thing is. `Đèn sân và vườn` is one light in two places. */
  place: {
    vi: `phòng, tầng, lầu, nhà, sân, vườn, hiên, sảnh, bếp, ban công, hành lang, cầu thang, lối đi, kho, gác, trần, tường,
      hắt, gương, trái, phải, giữa, trước, sau, trong, ngoài, cửa sổ, cửa hàng, cửa tiệm, công ty, công viên`,
    en: `room, floor, kitchen, bedroom, bathroom, hall, hallway, stair, landing, porch, patio, deck, garden, yard,
      driveway, path, balcony, dining, living, lounge, office, ceiling, wall, window, left, right, front, back`,
    both: 'wc, toilet',
  },
  /** Without accents they would pass for something else: `cong suat` has no cổng in it. */
  lookalike: {
    vi: 'công suất, công nghiệp, của bố, của mẹ, của ông, của bà, của anh, của chị, của em, của bé, của con',
  },
  /** What follows only says where the thing is: `Bơm cạnh cổng`. */
  beside: {
    vi: 'cạnh, bên cạnh, gần, sát, dưới, đối diện',
    en: 'near, by, at, in, beside, next to, above, over, under, behind',
  },
} satisfies Record<string, Phrases>

/** Anywhere in the label of a lamp or a fan, they say that it heats or sterilises. */
export const heatMarks: Phrases = {
  vi: 'sưởi, hồng ngoại, nóng, sấy, úm, diệt khuẩn, khử khuẩn, kháng khuẩn, khử trùng, tiệt trùng, cực tím, tử ngoại',
  en: `heat, heater, heated, heating, warming, infrared, basking, brooder, tanning, ultraviolet, germicidal, steriliser,
    sterilizer, sterilising, sterilizing, disinfection, disinfecting, sanitising, sanitizing`,
  both: 'uv, uvc, uvb, ozone',
}

/** Doors that are also places, so that `Đèn sân và cổng` opens nothing. */
export const doorsAsPlaces: Phrases = {
  vi: 'cổng, cửa, gara, ga ra, nhà xe, nhà để xe',
  en: 'gate, door',
  both: 'garage',
}

/** Things stand beside these all the time: `Ổ cắm cạnh cửa` is no door. Beside any other, an unknown thing is one. */
export const doorsAsLandmarks: Phrases = { vi: 'cửa, cữa, gara, ga ra, nhà xe, nhà để xe', en: 'door' }

/** Without accents they are other words too (đen, a den, Khoa, của), and count only where the thing's name stands. */
export const doubtful = { always: 'den, van, chot, sui, coi, manh', amongAccents: 'khoa, cua' }

/** The words for a whole kind, as a request may use them in place of a name. */
export const kindWords = {
  light: { vi: 'đèn, bóng đèn, đèn điện', en: 'light, lamp, lighting' },
  fan: { vi: 'quạt, quạt máy, quạt điện', en: 'fan' },
  ac: things.ac,
  curtain: { vi: 'rèm, rèm cửa, màn, màn cửa, mành', en: 'curtain, blind, shade, drape' },
  tv: things.tv,
  gate: { vi: 'cổng', en: 'gate' },
  lock: { vi: 'khoá, khoá cửa', en: 'lock, door lock' },
  door: { vi: 'cửa', en: 'door' },
} satisfies Record<string, Phrases>

/** What may stand around a kind and its room: `all the lights in the kitchen`. */
export const fillers: Phrases = {
  vi: 'tất cả, toàn bộ, hết, các, mọi, những, cái, ở, trong, tại, của',
  en: 'all, the, my, our, every, in, of',
}

/** A room also goes by its name without these: `bếp` for `Phòng bếp`. */
export const roomWords: Phrases = { vi: 'phòng, nhà, khu', en: 'room' }

/** In a scene's name they reverse or end the rest: `Tắt xem phim`, `Party off`. */
export const reversers: Phrases = {
  vi: `tắt, ngắt, dừng, ngừng, ngưng, huỷ, bỏ, thôi, hết, xong, kết thúc, thoát, rời, ra khỏi, không, đừng, chưa, đóng,
    sau, tan, tàn, dậy, chống, khôi phục, vô hiệu`,
  en: `off, stop, stopped, end, ended, cancel, exit, quit, leave, leaving, over, after, post, done, finish, finished, no,
    not, anti, undo, reset, restore, disable, deactivate, disarm, pause, close, kill`,
}
