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
    vi: `đèn, bóng, bóng đèn, bóng điện, dây đèn, dây led, máng đèn, tuýp, âm trần, ốp trần, rọi tranh,
      rọi ray, hắt trần, chiếu sáng, đèn ngủ, đèn bàn, đèn học, đèn làm việc, đèn đọc sách, đèn thờ, đèn ăn,
      đèn trần, đèn chùm, đèn led, đèn hắt, đèn rọi, đèn thả, đèn pha, bóng compact, bóng trần, bóng sân, bóng ngủ,
      hắt tường, hắt sáng, ánh sáng, thắp sáng`,
    en: `light, lamp, lighting, bulb, lightbulb, chandelier, sconce, pendant, lantern, floodlight, nightlight, uplight,
      uplighter, downlighter, backlight, lightstrip, light strip, led strip, spot, luminaire, striplight, worklight, headlight, torchiere,
      fluorescent, festoon`,
    both: 'led, downlight, spotlight, neon',
  },
  fan: { vi: 'quạt, thông gió, hút gió, quạt điều hoà', en: 'fan, extractor, exhaust, ventilator' },
  ac: {
    vi: 'điều hoà, máy điều hoà, máy lạnh, điều hoà nhiệt độ, điều hoà không khí, máy lạnh âm trần',
    en: 'ac, aircon, air con, air conditioner, air conditioning, airconditioner, hvac, mini split',
  },
  curtain: {
    vi: 'rèm, màn cửa, mành, màn sáo, màn cuốn, màn chiếu, màn vải, màn che, voan',
    en: 'curtain, blind, shade, drape, drapery, sheer, awning, window shutter, projector screen',
  },
  tv: { vi: 'tivi, ti vi, vô tuyến', en: 'television, telly', both: 'tv' },
  door: {
    vi: `cổng, cỗng, khoá, khoá cửa, cửa, cữa, cửa cuốn, cửa cuộn, cữa cuốn, cưa cuốn, của cuốn, cửa gara, cửa kéo,
      cửa lùa, cửa tự động, chốt, then cửa, gara, ga ra, nhà xe, nhà để xe, barie, rào chắn, thanh chắn,
      cửa bể bơi, tự động cổng, tự động khoá, tự động cửa cuốn, tự động cửa gara`,
    en: `gate, lock, doorlock, smartlock, unlock, maglock, door, garage door, shutter, deadbolt, latch, strike, barrier,
      garagedoor, frontdoor, backdoor, sidedoor, rollerdoor, frontgate, turnstile, bollard`,
    both: 'garage, austdoor',
  },
  /** A heater starts only when it is named, and goes off with its room. */
  heater: {
    vi: `sưởi, sưỡi, máy sưởi, lò sưởi, nóng lạnh, bình nóng, nước nóng, bình nước nóng, bếp từ, bếp điện, bếp hồng ngoại,
      lò nướng, lò vi sóng, nồi chiên, ấm đun, ấm điện, siêu tốc, bình đun, bàn là, bàn ủi, chăn điện, đệm điện,
      sấy khăn, sấy tóc, xông hơi, diệt khuẩn, khử khuẩn, khử trùng, tiệt trùng, cực tím, tử ngoại,
      sát khuẩn, sát trùng, lò, bình nl, bnl, ấm nước, đun nước, nồi lẩu, bếp nướng, máy nướng, uốn tóc, duỗi tóc`,
    en: `heater, heating, heat, radiator, boiler, geyser, hot water, immersion, fireplace, oven, stove, hob, cooktop,
      microwave, fryer, toaster, grill, kettle, iron, straightener, hair dryer, electric blanket, towel rail, warmer,
      sauna, steriliser, sterilizer, sanitiser, sanitizer, heated floor, heated blanket, heated mirror, heat mat,
      heating pad, heatlamp, hot plate, hotplate, electric fire, curler, urn`,
    both: 'uv, uvc, ozone, ozon, ariston',
  },
  /** These heat too, but a meal or an animal depends on them, so they do not go off with their room. */
  slowHeater: {
    vi: `nồi, nồi cơm, nồi hầm, nồi nấu, nồi áp suất, sưởi bể cá, sưởi hồ cá, máy ấp, ấp trứng, máy sấy, tủ sấy,
      cây nước nóng lạnh, hâm sữa, pha cà phê`,
    en: `cooker, crockpot, incubator, aquarium heater, tank heater, pond heater, heat pump, furnace, dryer,
      coffee maker, coffee machine, espresso machine, bread maker, sous vide, hot tub, kiln`,
  },
  appliance: {
    vi: `bơm, máy bơm, tưới, van, phun sương, đài phun, thác nước, tủ lạnh, tủ đông, tủ mát, tủ rượu, tủ cấp đông,
      tủ mạng, bể cá, hồ cá, sủi, sục khí, máy lọc, lọc nước, lọc không khí, cây nước, máy giặt, rửa bát, rửa chén,
      hút mùi, hút ẩm, hút bụi, tạo ẩm, bắt muỗi, đuổi muỗi, máy in, máy tính, máy chủ, máy chiếu, máy thở, máy oxy,
      đầu ghi, đầu thu, loa, amply, sạc, chuông, còi, báo động, báo cháy, cảm biến, giàn phơi, thang máy,
      tủ kem, tủ đá, hồ koi, bể thuỷ sinh, hồ thuỷ sinh, máy sục, cho cá ăn, tinh dầu, màn hình, cục phát, ắc quy`,
    en: `pump, sprinkler, irrigation, valve, fountain, fridge, refrigerator, freezer, aquarium, fish tank, filter,
      aerator, purifier, humidifier, dehumidifier, diffuser, washer, washing machine, dishwasher, hood, vacuum,
      printer, computer, monitor, projector, speaker, amplifier, stereo, radio, console, charger, doorbell, bell, chime,
      siren, alarm, sensor, detector, compressor, cpap, oxygen, cooler, chiller, ice maker, feeder, soundbar, xbox,
      playstation`,
    both: 'router, modem, camera, cctv, nas, server, pc, laptop, ups, robot',
  },
} satisfies Record<string, Phrases>

/** These words name no thing. They tell how to read the words that do. */
export const others = {
  /** Words for the switch itself, which say nothing of what it feeds: `Công tắc đèn` is a light. */
  carrier: {
    vi: `công tắc, nút, phím, rơ le, điều khiển, bộ, mạch, kênh, nguồn, thông minh, bật, tắt, mở, đóng, cảm ứng,
      công tắc cảm biến, tự động mở, tự động đóng, tự động bật, tự động tắt`,
    en: 'switch, button, gang, channel, opener, controller, control, module, dimmer, timer, smart, on, off',
    both: 'relay, remote, zigbee',
  },
  /**
   * Like `carrier`, these say nothing of what is fed. But a label with only such a word, such as `Ổ cắm`, is not a
   * lamp.
   */
  machine: {
    vi: 'máy, mô tơ, động cơ, ổ cắm, ổ điện, aptomat, tủ, bình',
    en: 'machine, socket, outlet, plug, plug in, power strip, breaker, ac motor',
    both: 'motor, wifi, wi fi',
  },
  /** Where a thing is. `Đèn sân và vườn` is one light in two places. */
  place: {
    vi: `phòng, tầng, lầu, nhà, sân, vườn, hiên, sảnh, bếp, ban công, hành lang, cầu thang, lối đi, kho, gác, trần, tường,
      hắt, gương, trái, phải, giữa, trước, sau, trong, ngoài, cửa sổ, cửa hàng, cửa tiệm, công ty, công viên,
      tầng dưới, nhà dưới, lầu dưới, trên, khách, ngủ, tắm, ăn, thờ, trệt, lửng, tum, mái, giếng trời, hàng rào,
      đầu giường, bàn ăn, bàn thờ, đảo bếp, tiểu cảnh, chính, phụ, pk, pn, nvs`,
    en: `room, floor, kitchen, bedroom, bathroom, hall, hallway, stair, landing, porch, patio, deck, garden, yard,
      driveway, path, balcony, dining, living, lounge, office, ceiling, wall, window, left, right, front, back, rear, side,
      upstairs, downstairs, inside, outside, indoor, outdoor, attic, loft, basement, cellar, shed, study, pantry, closet,
      laundry, entry, entrance, foyer, corridor, terrace, under cabinet, under counter, under stair, walk in`,
    both: 'wc, toilet',
  },
  /** Phrases that would be misread without their accents: `cong suat` means power, and has no cổng (gate) in it. */
  lookalike: {
    vi: `công suất, công nghiệp, của bố, của mẹ, của ông, của bà, của anh, của chị, của em, của bé, của con,
      vân tay`,
    en: 'built in, v ac',
  },
  /** What follows only says where the thing is: `Bơm cạnh cổng`. */
  beside: {
    vi: 'cạnh, bên cạnh, gần, sát, dưới, đối diện',
    en: 'near, by, at, in, beside, next to, opposite, above, over, under, behind',
  },
} satisfies Record<string, Phrases>

/** If the label of a lamp or a fan has one of these words, that device heats or sterilises. */
export const heatMarks: Phrases = {
  vi: `sưởi, sưỡi, hồng ngoại, nóng, sấy, úm, đèn nhiệt, gia nhiệt, giữ nhiệt, làm ấm, giữ ấm, ủ ấm, ấp trứng, diệt khuẩn,
    khử khuẩn, kháng khuẩn, sát khuẩn, khử trùng, tiệt trùng, sát trùng, diệt trùng, cực tím, tử ngoại`,
  en: `heat, heater, heated, heating, warming, infrared, basking, brooder, tanning, ultraviolet, germicidal, steriliser,
    sterilizer, sterilising, sterilizing, disinfection, disinfecting, sanitising, sanitizing, sanitiser, sanitizer,
    sterilisation, sterilization, warmer, infra red, ultra violet, ir lamp, heatlamp`,
  both: 'uv, uva, uvb, uvc, ozone, ozon',
}

/** These words for a door also name a place, so `Đèn sân và cổng` is a lamp and not a gate. */
export const doorsAsPlaces: Phrases = {
  vi: 'cổng, cửa, gara, ga ra, nhà xe, nhà để xe',
  en: 'gate, door',
  both: 'garage',
}

/** These words for a door also name a room, so `Gara - Đèn` is a lamp. */
export const doorsAsRooms: Phrases = { vi: 'gara, ga ra, nhà xe, nhà để xe', both: 'garage' }

/** `Ổ cắm cạnh cửa` is no door. But an unknown thing beside a door that is not listed here, such as a gate, may open it. */
export const doorsAsLandmarks: Phrases = { vi: 'cửa, cữa, gara, ga ra, nhà xe, nhà để xe', en: 'door' }

/** These words have other meanings too (đen, a den, Khoa, của, a ball), so they count only at the start of a label. */
export const doubtful = { always: 'den, bóng, bong, van, chot, sui, coi, manh, lo, noi', amongAccents: 'khoa, cua' }

/** The words for a whole kind, as a request may use them in place of a name. */
export const kindWords = {
  light: {
    vi: 'đèn, bóng đèn, bóng điện, đèn điện, đèn đóm, đèn chiếu sáng',
    en: 'light, lamp, lighting, bulb, light bulb',
  },
  fan: { vi: 'quạt, quạt máy, quạt điện', en: 'fan' },
  ac: { vi: `${things.ac.vi}, máy điều hoà không khí, máy điều hoà nhiệt độ`, en: `${things.ac.en}, a c` },
  curtain: { vi: 'rèm, rèm cửa, màn, màn cửa, mành', en: 'curtain, blind, shade, drape' },
  tv: { ...things.tv, vi: `${things.tv.vi}, truyền hình, máy truyền hình` },
  gate: { vi: 'cổng', en: 'gate' },
  lock: { vi: 'khoá, khoá cửa', en: 'lock, door lock' },
  door: { vi: 'cửa', en: 'door' },
} satisfies Record<string, Phrases>

/** Small words that may stand around a kind and its room, as in `all the lights in the kitchen`. */
export const fillers: Phrases = {
  vi: 'tất cả, toàn bộ, chiếc, ngoài, trên, dưới, hết, các, mọi, những, cái, ở, trong, tại, của',
  en: 'all, the, my, our, every, both, in, of, on, at',
}

/** In a scene's name, these words reverse or end the rest: `Tắt xem phim`, `Party off`. */
export const reversers: Phrases = {
  vi: `tắt, ngắt, dừng, ngừng, ngưng, huỷ, bỏ, thôi, hết, xong, kết thúc, thoát, rời, ra khỏi, không, đừng, chưa, đóng,
    sau, tan, tàn, dậy, chống, khôi phục, vô hiệu, nghỉ, chấm dứt, giải tán, hoàn tất, dọn, khỏi, trừ, ko`,
  en: `off, stop, stopped, end, ended, cancel, exit, quit, leave, leaving, over, after, post, done, finish, finished, no,
    not, anti, undo, reset, restore, disable, deactivate, disarm, pause, close, kill, ending, cancelled, canceled, abort, halt,
    out, shutdown, shut down, revert, clear, cleanup, clean up, without, except`,
}

/** These signs reverse a scene's name too: `🚫 Party`. */
export const reversingSigns = /[🚫❌❎⛔🛑⏹🔚📴✖]/u
