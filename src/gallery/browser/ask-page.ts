/** A page from file:// may not fetch another, but it may frame it and be told what it holds. */
import { type Contents, contentsOf, isWhole } from './contents.js'
import { element } from './dom.js'

const ASKED = '#contents'
/** After it has loaded, a page that has not answered is none of ours. */
const PATIENCE_MS = 2000

export function isAsked(): boolean {
  return location.hash === ASKED && parent !== window
}

/**
 * The rest of the page goes into a template, where it loads nothing. Chromium shares a picture's
 * load between a page and its frame, and would break it off for both when the frame is removed.
 */
export function answerParent(): void {
  document.write('<template>')
  addEventListener('DOMContentLoaded', () => {
    const page = document.querySelector('template')?.content
    const contents = page && isWhole(page) ? contentsOf(page) : undefined
    // Pages from files have no origin to name. On a server, only the gallery's own pages are told.
    parent.postMessage(contents, location.protocol === 'file:' ? '*' : location.origin)
  })
}

/** Gives nothing if the page cannot be loaded to its end. */
export function askPage(url: string): Promise<Contents | undefined> {
  const frame = element('iframe', { hidden: true, src: url + ASKED })
  return new Promise(resolve => {
    function end(contents?: Contents): void {
      removeEventListener('message', onMessage)
      frame.remove()
      resolve(contents)
    }
    function onMessage({ source, data }: MessageEvent<Contents | undefined>): void {
      if (source !== frame.contentWindow) return
      const isOurs = data?.folders?.every(folder => folder.url.startsWith(new URL('.', url).href))
      end(isOurs ? data : undefined)
    }
    addEventListener('message', onMessage)
    frame.onload = () => setTimeout(end, PATIENCE_MS)
    document.body.append(frame)
  })
}
