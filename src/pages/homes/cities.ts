import type { Place } from '../../base/home-time.js'

export interface City {
  name: string
  place: Place
  zone: string
}

const VIETNAM = 'Asia/Ho_Chi_Minh'

/** Sunrise differs by about a minute in 25 km, so the nearest city is enough. Those of Vietnam go from north to south. */
const rows: [name: string, latitude: number, longitude: number, zone?: string][] = [
  ['Lào Cai', 22.49, 103.97],
  ['Lạng Sơn', 21.85, 106.76],
  ['Thái Nguyên', 21.59, 105.85],
  ['Điện Biên Phủ', 21.39, 103.02],
  ['Hà Nội', 21.03, 105.85],
  ['Hạ Long', 20.95, 107.08],
  ['Hải Phòng', 20.86, 106.68],
  ['Nam Định', 20.43, 106.18],
  ['Thanh Hoá', 19.81, 105.78],
  ['Vinh', 18.68, 105.68],
  ['Đồng Hới', 17.47, 106.62],
  ['Huế', 16.46, 107.59],
  ['Đà Nẵng', 16.05, 108.2],
  ['Quảng Ngãi', 15.12, 108.8],
  ['Pleiku', 13.98, 108],
  ['Quy Nhơn', 13.78, 109.22],
  ['Buôn Ma Thuột', 12.67, 108.04],
  ['Nha Trang', 12.24, 109.19],
  ['Đà Lạt', 11.94, 108.44],
  ['Phan Thiết', 10.93, 108.1],
  ['TP. Hồ Chí Minh', 10.78, 106.7],
  ['Vũng Tàu', 10.35, 107.08],
  ['Phú Quốc', 10.22, 103.96],
  ['Cần Thơ', 10.03, 105.78],
  ['Cà Mau', 9.18, 105.15],
  ['Bangkok', 13.76, 100.5, 'Asia/Bangkok'],
  ['Berlin', 52.52, 13.4, 'Europe/Berlin'],
  ['Jakarta', -6.21, 106.85, 'Asia/Jakarta'],
  ['Kuala Lumpur', 3.14, 101.69, 'Asia/Kuala_Lumpur'],
  ['London', 51.51, -0.13, 'Europe/London'],
  ['Los Angeles', 34.05, -118.24, 'America/Los_Angeles'],
  ['Manila', 14.6, 120.98, 'Asia/Manila'],
  ['New York', 40.71, -74.01, 'America/New_York'],
  ['Paris', 48.86, 2.35, 'Europe/Paris'],
  ['Phnom Penh', 11.56, 104.93, 'Asia/Phnom_Penh'],
  ['Seoul', 37.57, 126.98, 'Asia/Seoul'],
  ['Singapore', 1.35, 103.82, 'Asia/Singapore'],
  ['Sydney', -33.87, 151.21, 'Australia/Sydney'],
  ['Taipei', 25.03, 121.57, 'Asia/Taipei'],
  ['Tokyo', 35.68, 139.69, 'Asia/Tokyo'],
  ['Vientiane', 17.98, 102.63, 'Asia/Vientiane'],
]

export const cities: City[] = rows.map(([name, latitude, longitude, zone = VIETNAM]) => ({
  name,
  place: { latitude, longitude },
  zone,
}))

export function cityAt(at: Place | undefined): City | undefined {
  return cities.find(({ place }) => place.latitude === at?.latitude && place.longitude === at.longitude)
}
