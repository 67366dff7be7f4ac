/** A picture gets the largest whole scale that fits its stage, so that its pixels stay even. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --zoom: 1;
  --back: light-dark(#f4f2ee, #17181c);
  --face: light-dark(#fff, #23252b);
  --line: light-dark(#dcd8d0, #363943);
  --dim: light-dark(#66625b, #a0a4b0);
  --link: light-dark(#1b56b8, #8fb8ff);
  --square: light-dark(#e6e6e6, #31343c);
  --across: calc(320 * var(--zoom));
  --down: calc(240 * var(--zoom));
  font: 15px/1.4 system-ui, sans-serif;
  background: var(--back);
  scroll-padding-top: 6rem;
}
* { box-sizing: border-box; margin: 0; min-width: 0 }
[hidden] { display: none !important }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px }
a { color: var(--link); text-decoration: none }
a:hover { text-decoration: underline }
header { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; padding: .6rem 1rem; background: var(--back); border-bottom: 1px solid var(--line) }
header div { flex: 1 1 18rem; overflow-wrap: anywhere }
nav, h1 { display: inline; font-size: 1.15rem }
#filter, button { padding: .35rem .6rem; border: 1px solid var(--line); border-radius: 6px; background: var(--face); font: inherit }
#filter { flex: 0 1 16rem }
#zoom { width: 6rem }
main { padding: 0 1rem 2rem }
h2, #nothing { margin: 1.2rem 0 .5rem; font-size: .9rem; color: var(--dim) }
h3 { font-size: .95rem; overflow-wrap: anywhere }
ul { padding: 0; list-style: none }
.cards, .tiles, .others { display: grid; gap: .7rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, var(--across) * 1px + 2px), 1fr)) }
.sprites { --across: calc(160 * var(--zoom)); --down: calc(140 * var(--zoom)) }
.others { grid-template-columns: repeat(auto-fill, minmax(min(100%, 12rem), 1fr)); gap: .4rem }
.item { display: flex; flex-direction: column; height: 100%; overflow: hidden; padding-bottom: .45rem; border: 1px solid var(--line); border-radius: 8px; background: var(--face) }
.item > h3 { padding: .45rem .6rem 0 }
.item > p { padding: 0 .6rem; font-size: .85rem; overflow-wrap: anywhere }
.card { color: inherit }
.card:hover { border-color: var(--link); text-decoration: none }
.card .kind { order: 1 }
.kind, .guess { color: var(--dim) }
.fault { color: light-dark(#b3261e, #ff8f87) }
.links a { margin-right: .4rem }
.stage { position: relative; display: flex; align-items: center; justify-content: center; flex: none; height: calc(var(--down) * 1px); overflow: hidden; background: repeating-conic-gradient(var(--square) 0 25%, transparent 0 50%) 0 0 / 16px 16px }
.card .stage { background: var(--square); color: var(--dim); font-size: 3rem }
.cards:not(:has(img, .later)) .stage { display: none }
.stage img { --fit: min(var(--across) / var(--w), var(--down) / var(--h), 4 * var(--zoom)); width: calc(var(--w) * min(var(--fit), max(1, round(down, var(--fit), 1))) * 1px); max-width: 100%; aspect-ratio: var(--w) / var(--h); image-rendering: pixelated }
.stage::after { position: absolute; color: var(--dim) }
.video::after { content: '\\25B6'; right: .5rem; bottom: .5rem; padding: .1rem .55rem; border-radius: 1rem; background: #000a; color: #fff }
.broken img { display: none }
.broken::after { content: 'Damaged: mount-retro --check tells why'; font-size: .85rem; text-align: center }
audio { width: auto; margin: .6rem .6rem 0 }
pre { height: 6.2rem; overflow: hidden; padding: .5rem .6rem; font-size: .8rem; white-space: pre-wrap; tab-size: 4; color: var(--dim); border-bottom: 1px solid var(--line) }
.messages li { display: flex; flex-wrap: wrap; gap: 0 1rem; padding: .25rem 0; border-top: 1px solid var(--line); overflow-wrap: anywhere; content-visibility: auto; contain-intrinsic-height: auto 1.4rem }
.messages a { flex: 0 0 13rem; font-size: .85rem }
.messages span { flex: 1 1 18rem }
@media (max-width: 36rem) {
  header { position: static }
  header div { flex-basis: 100% }
  #filter { flex: 1 1 6rem }
}
`
