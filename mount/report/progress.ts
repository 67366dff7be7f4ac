import { type DirectoryNode, walk } from '../../src/vfs/nodes.js'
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

  /** Counts the steps. Each of the work `units` is one, whatever it holds. */
  async start(root: DirectoryNode, units?: ReadonlySet<string>): Promise<void> {
    this.total = 0
    this.done = 0
    if (!this.isShown) return
    for (const nodes = walk(root, '', units); !(await nodes.next()).done;) {
      this.total++
      if (this.total % 1000 === 0) this.draw(() => `Looking: ${this.total} names`)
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

  /** Erases the bar, so that a message can be printed. */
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
