import Negotiator from 'negotiator'

const languages = ['en', 'vi'] as const

export type Language = (typeof languages)[number]

export function chooseLanguage(acceptLanguage: string | undefined): Language {
  const negotiator = new Negotiator({ headers: { 'accept-language': acceptLanguage } })
  return (negotiator.language([...languages]) as Language | undefined) ?? 'en'
}
