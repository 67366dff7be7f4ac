const REDRAW_MS = 100
const BAR_WIDTH = 30
const CLEAR_LINE = '\r\x1b[K'

/** A bar on standard error. It draws nothing until it is given a total. */
export class Progress {
  private total = 0
  private done = 0
  private drawnAt = -Infinity

  start(total: number): void {
    this.total = total
  }

  advance(): void {
    this.done++
    if (this.total === 0 || performance.now() - this.drawnAt < REDRAW_MS) return
    this.drawnAt = performance.now()
    const share = this.done / this.total
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')
    process.stderr.write(
      `${CLEAR_LINE}[${bar}] ${Math.floor(share * 100)}% ${this.done}/${this.total}`,
    )
  }

  /** Makes room for a message. */
  clear(): void {
    if (this.total > 0) process.stderr.write(CLEAR_LINE)
  }
}
