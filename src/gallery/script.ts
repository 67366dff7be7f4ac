/** What runs in the browser. A page from file:// may not fetch another, but it may frame it and be told. */
export const SCRIPT = String.raw`
const byId = id => document.getElementById(id)
const all = selector => [...document.querySelectorAll(selector)]
const root = document.documentElement

function remembered(name, value) {
  try {
    if (value !== undefined) localStorage.setItem('mount-retro-' + name, value)
    return localStorage.getItem('mount-retro-' + name)
  } catch {
    return value
  }
}

function filter() {
  const words = byId('filter').value.toLowerCase().split(/\s+/)
  for (const row of all('main li')) {
    row.words ??= [...row.querySelectorAll('h3, pre, .kind, .fault, .guess, .messages li > *')].map(part => part.textContent).join(' ').toLowerCase()
    row.hidden = !words.every(word => row.words.includes(word))
  }
  for (const section of all('section')) section.hidden = !section.querySelector('li:not([hidden])')
  byId('nothing').hidden = all('section').some(section => !section.hidden)
}

function zoom(step = 0) {
  byId('zoom').stepUp(step)
  root.style.setProperty('--zoom', [0.5, 1, 1.5, 2, 3, 4][remembered('zoom', byId('zoom').value)])
}

function switchTheme() {
  const isDark = root.style.colorScheme ? root.style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches
  root.style.colorScheme = remembered('theme', isDark ? 'light' : 'dark')
}

function move(across, down) {
  const items = all('li:not([hidden]).item, li:not([hidden]) > .item')
  const from = document.activeElement.closest('.item')
  if (!from) return items[0]?.focus()
  const at = items.indexOf(from)
  if (across) return items[at + across]?.focus()
  const onward = down > 0 ? items.slice(at) : items.slice(0, at).reverse()
  const row = onward.find(item => item.offsetTop !== from.offsetTop)?.offsetTop
  const offside = item => Math.abs(item.offsetLeft - from.offsetLeft)
  onward.filter(item => item.offsetTop === row).sort((a, b) => offside(a) - offside(b))[0]?.focus()
}

function use(item) {
  const player = item.querySelector('audio')
  if (player) player.paused ? player.play() : player.pause()
  else item.querySelector('a')?.click()
}

function onKey(event) {
  const { key, target } = event
  const typing = { Escape: () => filter((target.value = '')) || target.blur(), ArrowDown: () => move(0, 1), Enter: () => move(0, 1) }
  const browsing = {
    '/': () => byId('filter').focus(),
    '+': () => zoom(1),
    '=': () => zoom(1),
    '-': () => zoom(-1),
    t: switchTheme,
    Backspace: () => all('nav a').at(-1)?.click(),
    ArrowLeft: () => move(-1, 0),
    ArrowRight: () => move(1, 0),
    ArrowUp: () => move(0, -1),
    ArrowDown: () => move(0, 1),
    Enter: target.matches('li.item') && (() => use(target)),
  }
  const action = target.id === 'filter' ? typing[key] : !target.matches('input, audio') && browsing[key]
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return
  event.preventDefault()
  action()
}

function fillCardsInView() {
  const inView = new Set()
  let asked
  function askNext() {
    const [card] = inView
    if (asked || !card) return
    watcher.unobserve(card)
    inView.delete(card)
    const frame = Object.assign(document.createElement('iframe'), { hidden: true,  src: card.href + '#card' })
    frame.onload = () => setTimeout(() => asked?.frame === frame && done(), 1000)
    asked = { card, frame }
    document.body.append(frame)
  }
  function done() {
    asked.frame.remove()
    asked = undefined
    askNext()
  }
  addEventListener('message', ({ source, data }) => {
    if (source !== asked?.frame.contentWindow) return
    const { card } = asked
    card.querySelector('.kind').textContent = data.kind
    card.parentElement.words = undefined
    if (data.src) {
      const image = Object.assign(new Image(), { alt: '', src: new URL(data.src, card.href) })
      image.style.cssText = data.style
      card.querySelector('.stage').append(image)
    }
    done()
  })
  const watcher = new IntersectionObserver(changes => {
    for (const { target, isIntersecting } of changes) isIntersecting ? inView.add(target) : inView.delete(target)
    askNext()
  })
  for (const card of all('.later')) watcher.observe(card)
}

function tellCard() {
  const [image, kind] = ['img', '.kind'].map(selector => byId('card').content.querySelector(selector))
  // The rest of the page is then not built, and loads nothing.
  document.write('<plaintext hidden>')
  addEventListener('load', () => parent.postMessage({ kind: kind.textContent, src: image?.getAttribute('src'), style: image?.getAttribute('style') }, '*'))
}

function start() {
  byId('zoom').value = remembered('zoom') ?? 1
  zoom()
  byId('zoom').oninput = () => zoom()
  byId('filter').oninput = filter
  byId('theme').onclick = switchTheme
  addEventListener('keydown', onKey)
  addEventListener('play', ({ target }) => all('audio').forEach(player => player !== target && player.pause()), true)
  fillCardsInView()
}

if (location.hash === '#card' && parent !== window) tellCard()
else {
  root.style.colorScheme = remembered('theme') ?? ''
  addEventListener('error', ({ target }) => target.src && target.closest('.stage')?.classList.add('broken'), true)
  addEventListener('DOMContentLoaded', start)
}
`
