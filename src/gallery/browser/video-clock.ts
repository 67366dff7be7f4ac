/** The time in a video. Its sound keeps the time while it lasts, and the wall clock otherwise. */
export class VideoClock {
  isPlaying = false
  private readonly sound: HTMLAudioElement | undefined
  private position = 0
  /** When `position` was true. */
  private since = 0

  constructor(soundUrl: string | undefined) {
    this.sound = soundUrl === undefined ? undefined : new Audio(soundUrl)
  }

  get seconds(): number {
    const { sound } = this
    const now = performance.now()
    if (sound && !sound.paused && !sound.ended && !sound.error) this.position = sound.currentTime
    else if (this.isPlaying) this.position += (now - this.since) / 1000
    this.since = now
    return this.position
  }

  /** It is NaN until the sound's header has come, and 0 without one. */
  get soundSeconds(): number {
    return this.sound?.duration ?? 0
  }

  /** It stays paused if the browser wants a click before it plays a sound. */
  play(): void {
    this.position = this.seconds
    this.isPlaying = true
    if (!this.sound || this.position >= this.sound.duration) return
    this.sound.currentTime = this.position
    this.sound.play().catch((error: Error) => {
      if (error.name === 'NotAllowedError') this.pause()
    })
  }

  pause(): void {
    this.position = this.seconds
    this.isPlaying = false
    this.sound?.pause()
  }

  seek(seconds: number): void {
    const wasPlaying = this.isPlaying
    this.pause()
    this.position = seconds
    if (wasPlaying) this.play()
  }
}
