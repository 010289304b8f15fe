/**
 * What households write on a relay, by what it must be taken for. They are model-labelled. A `|` or a new line parts
 * them. Each is also tried in capitals, in lower case, with an emoji, with a number and, unless it ends in `*`,
 * without its accents.
 */
export const labels = {
  door: `
    Gara | Cửa chính | Cửa nhà xe | Front door | Gate opener | Cửa cuốn | Cổng | Cổng sau | Công tắc cổng | Khoá
    Khóa cửa | Khoa cửa sau | Khoá vân tay | Vân tay cổng | Cửa con | Cửa bể bơi | Cửa số 1* | Cửa hông | Cửa kính
    Cửa sắt | Cửa tự động | Cửa lùa sân sau | Cửa cuốn Austdoor | Austdoor | Mở cổng | Nút mở cửa | Mô tơ cổng
    Motor cửa cuốn | Bộ điều khiển cửa cuốn | Công tắc wifi cửa cuốn | Công tắc cảm ứng cửa cuốn | Rơ le cổng phụ
    Tầng 1 - Cửa cuốn | Tầng dưới cửa chính | Sân: cổng | [T1] Cửa chính | Nhà xe | Nhà để xe | Barie | Chốt cửa
    Cổng đen | Cổng có đèn | Cổng (wifi) | Cửa cuốn (cạnh bơm) | Cữa cuốn | Tủ điện cổng | Hộp cạnh cổng
    Tự động mở cổng | Tự động cửa cuốn
    Gate | Gate1 | Side gate | Iron gate | Driveway gates | Garage | GarageDoor | Garage door opener | Garage - Opener
    Garage door WiFi | Gate (Wi-Fi) | Gate AC motor | Gate 24V AC | Gate intercom | Gate buzzer | Shelly garage
    Sonoff gate relay | Back door lock | Doorlock | Smartlock | Unlock | Door strike | Door release | Maglock
    Roller shutter | Switch for front door | Opener for garage door | Gate by the pump | Light blue gate | ｇａｔｅ`,

  doorAndMore: `
    Đèn và cổng | Cổng - Đèn | Công tắc đèn + cửa cuốn | Cổng + đèn sân | Đèn sân và motor cổng | Đèn - Cửa cuốn | Bơm, cổng
    Gate and light | Light / Garage door | Porch light & gate | Lights + gate opener | Fan (garage door)`,

  light: `
    Bóng hiên | Công tắc bóng hành lang | Rọi tranh
    Đèn | Đèn hiên | Công tắc đèn sân | Downlight | LED dây | Đèn cổng | Đèn trụ cổng | Đèn gara | Đèn nhà xe
    Đèn cửa chính | Đèn ban công | Đèn bể cá | Đèn tủ lạnh | Đèn bếp từ | Đèn quạt trần | Đèn sau TV | Đèn thờ
    Đèn chùm | Đèn tuýp | Bóng tuýp | Bóng đèn nhà tắm | Âm trần | Ốp trần bếp | Rọi ray | Hắt trần | Dây LED
    Đèn Rạng Đông | Đèn - Điện Quang | Philips downlight | Spotlight tranh | Downlight gara | LED cổng | Ổ cắm đèn ngủ
    Công tắc wifi đèn sân | Công tắc cảm ứng đèn | Phòng khách - Đèn | PK đèn trần | Tầng dưới đèn chùm | T2: Đèn
    Gara - Đèn | Nhà xe: đèn 1 | Đèn - Cổng | Đèn (gara) | Đèn (cạnh tủ lạnh) | Đèn cho bé | Đèn 1, 2 | Đèn on/off
    Đèn sân và cổng | Đèn sân + vườn | Đèn trong/ngoài | Đèn phòng khách và ăn | Đèn PK, PN | Đèn trần + đèn hắt
    Đèn trên/dưới | Đèn cầu thang & hành lang | Đèn của mẹ | Đèn công ty | Đèn năng lượng mặt trời | Chiếu sáng sân
    Công tắc cảm biến đèn cầu thang | Đèn bếp + bàn ăn | Đèn - Philips | Light (garage)
    Porch light | Lamp | Lights | Gate light | Garage lamp | Front door light | Light - Garage | Lights (front door)
    Light for garage | Light by the gate | Lamp over the door | Gate and garden light | Front and back lights
    Kitchen & dining room lights | Ceiling fan light | Aquarium light | TV backlight | LED strip | Chandelier
    Bedside lamp plug | Plug-in lamp | Switch for lamp | Garage under cabinet lights | Walk-in closet light
    Kitchen spots | Floodlight | Christmas lights | Hue lightstrip | Café gate light | Garage light tầng 1 | PorchLight`,

  fan: `
    Quạt | Quạt trần | Quạt hút | Quạt garage | Quạt nhà xe | Quạt cạnh cửa | Quạt thông gió | Quạt hút mùi
    Quạt điều hoà | Quạt Panasonic | Công tắc quạt | Gara - Quạt | Quạt 1 và 2 | Quạt trần có đèn | Fan | Attic fan
    Garage fan | Den fan | Extractor | Bathroom exhaust | Ceiling fans | Fan - Garage | Fan near the door`,

  /** They start only when named, and a room's "off" reaches them. */
  heater: `
    Đèn sưởi | Đèn UV diệt khuẩn | Đèn sưởi nhà tắm | Đèn hồng ngoại | Đèn (hồng ngoại) | Đèn - UV | Đèn khử trùng
    Đèn sát khuẩn | Đèn tia cực tím | Đèn UV-C | Đèn nhiệt | Đèn úm gà | Quạt sưởi | Máy sưởi dầu | Sưởi sàn
    Bình nóng lạnh | Máy nóng lạnh | Máy nước nóng | Bình NL | Bình Ariston | Công tắc wifi bình nóng lạnh | Bếp từ
    Lò nướng | Lò vi sóng | Ấm siêu tốc | Bàn là | Nồi chiên không dầu | WC - Nóng lạnh | Tủ khử khuẩn | Heat lamp
    Bathroom heater light | UV lamp | Germicidal light | Infra-red lamp | Basking lamp | Fan heater | Heater fan
    Water heater | Garage heater | Den heater | Plug-in heater | Heated floor | Towel rail | Electric blanket | Kettle`,

  /** They start only when named, and a room's "off" leaves them alone. */
  heaterThatStaysOn: `
    Nồi cơm điện | Nồi kho cá | Sưởi bể cá | Máy ấp trứng | Máy sấy quần áo | Đèn + nóng lạnh | Quạt và đèn sưởi
    Slow cooker | Rice cooker | Aquarium heater | Incubator | Tumble dryer | Light & heater | Hot tub`,

  /** They feed more than lamps. */
  several: `
    Đèn + tủ đông | Bơm và đèn hồ cá | Đèn và quạt | Đèn, camera | Đèn/bơm | Đèn - Tủ lạnh | Đèn (bơm) | Đèn + wifi
    Đèn và ổ cắm | Đèn + tủ bếp | Đèn + quầy bếp | Đèn kèm máy lọc | Đèn sân + bơm tưới | Đèn & máy gì đó
    Light and fridge | Lights + freezer | Lamp & router | Pond pump and lights | Lights - Pump | Lights, garden gizmo`,

  /** Known, and none of the above. */
  appliance: `
    Bơm | Bơm cạnh cổng | Máy bơm nước | Bơm gara | Tủ lạnh đen | Tủ đông nhà xe | Camera cổng | Chuông cổng
    Chuông cửa | Cảm biến cửa | Còi báo động | Van tưới | Bể cá | Sạc xe gara | Máy giặt | Máy lọc nước | Loa
    Rèm cửa | Rèm cửa chính | Voan cửa ban công | Máy lạnh | Điều hòa nóng lạnh | Tivi LED | Gara - Máy bơm
    Garage freezer | Gate camera | Doorbell | Door sensor | Pump by the gate | Gate valve | Fridge | Router
    Garage EV charger | Patio door blinds | Bedroom A/C | LED TV | Infant monitor`,

  /** Nothing says what they feed, so they are no lamps and no doors. */
  unknown: `
    Máy bắn bóng
    Relay 2 | Công tắc | Công tắc bếp | Ban công | Ổ cắm ban công | Ổ cắm cạnh cửa | Ổ cắm cửa sổ | Cửa hàng
    Công suất | Ổ cắm của mẹ | Ổ cắm phòng Khoa* | Cống* | Cây quất* | Trái | Nút 3 | Phòng bà nội | Ổ cắm cạnh đèn
    Gateway | Clock | Lighter | Outdoor socket | Socket by the lamp | Switch near the door | Sonoff Basic`,
}

/** With their `*`. */
export function labelsOf(kind: keyof typeof labels): string[] {
  return labels[kind].split(/[|\n]/).flatMap((entry) => entry.trim() || [])
}
