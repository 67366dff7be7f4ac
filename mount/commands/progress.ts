import type { DirectoryNode } from '../../src/tree/nodes.js'
import { walk } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'

const REDRAW_MS = 100
const BAR_WIDTH = 30
const CLEAR_LINE = '\r\x1b[K'

/** A bar on standard error, if that is a terminal. */
export class Progress {
  private readonly isShown: boolean
  private isDrawn = false
  private total = 0
  private done = 0
  private drawnAt = -Infinity

  constructor({ quiet }: Settings) {
    this.isShown = process.stderr.isTTY && !quiet
    // However the program ends, the prompt must find its line empty.
    process.on('exit', () => this.clear())
  }

  /** Each of `shares` is one step, whatever it holds. */
  async start(root: DirectoryNode, shares?: ReadonlySet<string>): Promise<void> {
    this.total = this.done = 0
    if (!this.isShown) return
    for (const nodes = walk(root, '', shares); !(await nodes.next()).done;) {
      if (++this.total % 1000 === 0) this.draw(() => `Looking: ${this.total} names`)
    }
    this.drawnAt = -Infinity
  }

  advance(): void {
    this.done++
    this.draw(() => {
      const share = Math.min(1, this.done / this.total)
      const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')
      return `[${bar}] ${Math.floor(share * 100)}% ${this.done}/${this.total}`
    })
  }

  /** Makes room for a message. */
  clear(): void {
    if (this.isDrawn) process.stderr.write(CLEAR_LINE)
    this.isDrawn = false
  }

  private draw(text: () => string): void {
    if (!this.isShown || performance.now() - this.drawnAt < REDRAW_MS) return
    this.drawnAt = performance.now()
    this.isDrawn = true
    process.stderr.write(CLEAR_LINE + text())
  }
}
