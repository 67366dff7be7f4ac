/** All the sounds of a page share one player, so that none is loaded before it is played. */

const player = new Audio()
let current: HTMLAnchorElement | undefined

function showState(): void {
  current?.classList.toggle('playing', !player.paused)
  const share = player.ended ? 0 : player.currentTime / player.duration || 0
  current?.style.setProperty('--played', `${100 * share}%`)
}

for (const name of ['play', 'pause', 'timeupdate', 'ended']) {
  player.addEventListener(name, showState)
}
player.onerror = () => {
  current?.classList.remove('playing')
  current?.replaceChildren('It cannot be played')
  current?.setAttribute('title', player.error?.message ?? '')
}

export function stopSound(): void {
  player.pause()
}

export function toggleSound(link: HTMLAnchorElement): void {
  if (link === current && !player.paused) return player.pause()
  if (link !== current) {
    current?.classList.remove('playing')
    current?.style.removeProperty('--played')
    current = link
    player.src = link.href
  }
  // A failure shows as the player's error.
  player.play().catch(() => {})
}
