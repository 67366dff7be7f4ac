export const VIEW_PREFIX = '#view/'

export function hashOfView(id: string, detail = ''): string {
  return VIEW_PREFIX + id + (detail && `/${encodeURIComponent(detail)}`)
}

/** The parts of the viewer that show one entry. */
export interface View {
  tile: HTMLElement
  /** The middle of the viewer. */
  body: HTMLElement
  /** The bar below it. */
  tools: HTMLElement
  /** It is aborted when the view is left. */
  signal: AbortSignal
  /** The rest of the view's URL: a line's number, a file's label or a frame's name. */
  detail: string
  /** Changes that, without showing the view anew. */
  setDetail: (detail: string) => void
}
