/** Plays a video in the page, where a server gives parts of files. */
import { Avi, fetchRange } from './avi.js'
import { all, button, element, linksOf, one } from './dom.js'
import { fitInto, showPicture } from './picture-view.js'
import { VideoClock } from './video-clock.js'
import type { View } from './view.js'

const FRAMES_AHEAD = 3

let isServed: Promise<boolean> | undefined

function canPlay(): Promise<boolean> {
  const [first] = all<HTMLAnchorElement>('.video')
  if (!first || location.protocol === 'file:') return Promise.resolve(false)
  isServed ??= fetchRange(first.href, 0, 1).then(Boolean, () => false)
  return isServed
}

/** Until then, each video's button says that it downloads. */
export async function offerPlaying(): Promise<void> {
  for (const stage of (await canPlay()) ? all('.video') : []) {
    stage.removeAttribute('download')
    one('span', stage).textContent = 'Play'
  }
}

function clockTime(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`
}

/** Keeps the frame for the clock's time on the canvas. Frames that come too late are passed over. */
async function keepDrawing(
  avi: Avi,
  clock: VideoClock,
  canvas: HTMLCanvasElement,
  signal: AbortSignal,
): Promise<void> {
  const coming = new Map<number, Promise<ImageData>>()
  for (let drawn = -1; !signal.aborted; await new Promise(requestAnimationFrame)) {
    const due = Math.min(Math.floor(clock.seconds / avi.frameSeconds), avi.frameCount - 1)
    if (due === drawn) continue
    const last = Math.min(due + (clock.isPlaying ? FRAMES_AHEAD : 0), avi.frameCount - 1)
    for (const index of coming.keys()) if (index < due || index > last) coming.delete(index)
    for (let index = due; index <= last; index++) {
      if (coming.has(index)) continue
      coming.set(index, avi.frame(index))
      // An error counts once its frame is due.
      coming.get(index)!.catch(() => {})
    }
    canvas.getContext('2d')!.putImageData(await coming.get(due)!, 0, 0)
    canvas.dataset.frame = String(due)
    drawn = due
  }
}

function addControls({ tools, body, signal }: View, avi: Avi, clock: VideoClock): void {
  const length = (): number => Math.max(avi.frameCount * avi.frameSeconds, clock.soundSeconds || 0)
  function toggle(): void {
    if (clock.isPlaying) return clock.pause()
    if (clock.seconds >= length()) clock.seek(0)
    clock.play()
  }
  const toggler = button('Pause', 'Play or pause ( Space )', toggle)
  const slider = element('input', { type: 'range', step: 'any', ariaLabel: 'Position' })
  const time = element('span')
  slider.oninput = () => clock.seek(slider.valueAsNumber)
  body.onclick = toggle
  tools.append(toggler, slider, time)
  function onKey(event: KeyboardEvent): void {
    if (event.key === ' ' && !(event.target instanceof HTMLButtonElement)) toggle()
  }
  addEventListener('keydown', onKey, { signal })
  function update(): void {
    if (signal.aborted) return
    if (clock.seconds >= length()) clock.pause()
    toggler.textContent = clock.isPlaying ? 'Pause' : 'Play'
    slider.max = String(length())
    slider.valueAsNumber = clock.seconds
    time.textContent = `${clockTime(Math.min(clock.seconds, length()))} / ${clockTime(length())}`
    requestAnimationFrame(update)
  }
  update()
}

export async function showVideo(view: View): Promise<void> {
  const { tile, body, tools, signal } = view
  const { href, className } = one<HTMLAnchorElement>('.stage', tile)
  if (className.includes('film')) {
    return body.append(element('video', { src: href, controls: true, autoplay: true }))
  }
  if (!(await canPlay())) {
    tools.append('To play it here, start mount-retro with --serve.')
    return showPicture(view)
  }
  const avi = await Avi.open(href, signal)
  const canvas = element('canvas', { width: avi.width, height: avi.height })
  const screen = element('div', { className: 'screen' }, canvas)
  fitInto(view, screen, () => [avi.width, avi.width / avi.aspect])
  const clock = new VideoClock(
    linksOf(tile, 'sound').find(link => link.textContent === 'wav')?.href,
  )
  signal.addEventListener('abort', () => clock.pause())
  addControls(view, avi, clock)
  clock.play()
  try {
    await keepDrawing(avi, clock, canvas, signal)
  } finally {
    clock.pause()
  }
}
