import { colord, extend, type Colord } from 'colord'
import a11y from 'colord/plugins/a11y'
import type { Project } from '../base/project.js'

extend([a11y])

const DEFAULT_NAME = 'IoT Cloud MCP'
/** In each theme of views/styles/tokens.css, the background on which accent text is hardest to read. */
const LIGHT_BACKGROUND = '#e4e4e0'
const DARK_BACKGROUND = '#33383f'

export interface Branding {
  name: string
  logoUrl?: string
  /** CSS that replaces the default colours. */
  style?: string
}

export function brandingOf(project: Project | undefined): Branding {
  const accent = colord(project?.accentColor ?? '')
  return {
    name: project?.name ?? DEFAULT_NAME,
    logoUrl: project?.logoUrl,
    style: accent.isValid() ? accentStyle(accent.alpha(1)) : undefined,
  }
}

/** Buttons keep the project's exact colour. Text and outlines take the nearest shade that can be read. */
function accentStyle(accent: Colord): string {
  const onBrand = accent.isReadable('#fff') ? '#fff' : '#000'
  const light = readableShade(accent, LIGHT_BACKGROUND, -0.02)
  const dark = readableShade(accent, DARK_BACKGROUND, 0.02)
  return `:root{--brand:${accent.toHex()};--on-brand:${onBrand};--accent-light:${light};--accent-dark:${dark}}`
}

function readableShade(colour: Colord, background: string, step: number): string {
  let shade = colour
  while (!shade.isReadable(background)) shade = shade.lighten(step)
  return shade.toHex()
}
