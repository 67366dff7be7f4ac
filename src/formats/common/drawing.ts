/** The lines and fills of Sierra's interpreters, which AGI and SCI share. */

export interface Plotter {
  plot(x: number, y: number): void
}

/** Leaves out the first point. Direction matters, and one stray pixel lets a fill escape. */
export function drawLine(
  canvas: Plotter,
  fromX: number,
  fromY: number,
  toX: number,
  toY: number,
): void {
  const across = Math.abs(toX - fromX)
  const down = Math.abs(toY - fromY)
  const steps = Math.max(across, down)
  for (let step = 1; step <= steps; step++) {
    canvas.plot(
      (fromX + (toX < fromX ? -1 : 1) * (((step * across + (steps >> 1)) / steps) | 0)) | 0,
      (fromY + (toY < fromY ? -1 : 1) * (((step * down + (steps >> 1)) / steps) | 0)) | 0,
    )
  }
}

export function paint(plane: Uint8Array, colour: number, from: number, to: number): void {
  // For a short run, a loop is quicker than a call.
  if (to - from > 32) plane.fill(colour, from, to)
  else for (let at = from; at < to; at++) plane[at] = colour
}

function addRuns(
  starts: number[],
  plane: Uint8Array,
  blank: number,
  from: number,
  to: number,
): void {
  for (let at = from; at < to; at++) {
    if (plane[at] !== blank) continue
    starts.push(at)
    while (at < to && plane[at] === blank) at++
  }
}

/** Finds the blank area around `seed` a row at a time. `fillRun` must leave no pixel of its run blank in `plane`. */
export function floodFill(
  plane: Uint8Array,
  width: number,
  blank: number,
  seed: number,
  fillRun: (from: number, to: number) => void,
): void {
  const pending = [seed]
  for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
    if (plane[at] !== blank) continue
    const rowStart = at - (at % width)
    let left = at
    let right = at + 1
    while (left > rowStart && plane[left - 1] === blank) left--
    while (right < rowStart + width && plane[right] === blank) right++
    fillRun(left, right)
    if (rowStart > 0) addRuns(pending, plane, blank, left - width, right - width)
    if (rowStart < plane.length - width) addRuns(pending, plane, blank, left + width, right + width)
  }
}
