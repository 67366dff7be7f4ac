/** The zoom and the theme, which all pages share. */
import { button, element, one } from './dom.js'

const ZOOMS = [0.5, 1, 1.5, 2, 3, 4]
const { style } = document.documentElement

/** A browser may refuse storage to a page from a file. */
function remembered(name: string, value?: string): string | undefined {
  try {
    if (value !== undefined) localStorage.setItem(`mount-retro-${name}`, value)
    return localStorage.getItem(`mount-retro-${name}`) ?? undefined
  } catch {
    return value
  }
}

export function applyTheme(): void {
  style.colorScheme = remembered('theme') ?? ''
  style.setProperty('--zoom', String(ZOOMS[Number(remembered('zoom') ?? 1)]))
}

export function switchTheme(): void {
  const prefersDark = matchMedia('(prefers-color-scheme: dark)').matches
  const isDark = style.colorScheme ? style.colorScheme === 'dark' : prefersDark
  style.colorScheme = remembered('theme', isDark ? 'light' : 'dark')!
}

export function zoomBy(steps: number): void {
  const slider = one<HTMLInputElement>('#zoom')
  slider.stepUp(steps)
  style.setProperty('--zoom', String(ZOOMS[Number(remembered('zoom', slider.value))]))
}

export function settingControls(): HTMLElement[] {
  const slider = element('input', {
    id: 'zoom',
    type: 'range',
    min: '0',
    max: String(ZOOMS.length - 1),
    value: remembered('zoom') ?? '1',
    title: 'Zoom ( + - )',
    oninput: () => zoomBy(0),
  })
  return [slider, button('Theme', 'Light or dark ( t )', switchTheme)]
}
