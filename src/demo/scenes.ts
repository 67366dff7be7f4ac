/** The places that the robot visits, so that each of the demo's games has a look of its own. All are drawn on 320 by 200. */
import { Ink } from './art.js'
import { Sketch } from './sketch.js'

function scene(width: number, height: number, background: number): Sketch {
  return new Sketch(width, height, width / 320).box(0, 0, 320, 240, background)
}

function titled(sketch: Sketch, title: string): Sketch {
  return sketch.text(13, 11, title, 3, Ink.dark).text(12, 10, title, 3, Ink.white)
}

export function desert(width: number, height: number, title: string): Sketch {
  const sketch = scene(width, height, Ink.red)
    .box(0, 44, 320, 40, Ink.orange)
    .box(0, 84, 320, 50, Ink.yellow)
    .oval(84, 104, 30, 28, Ink.white)
    .peak(214, 50, 84, 84, Ink.wood)
    .peak(202, 62, 62, 72, Ink.sand)
    .peak(290, 92, 44, 42, Ink.wood)
    .box(0, 130, 320, 110, Ink.sand)
    .oval(250, 206, 150, 44, Ink.orange)
  for (const [x, y] of [
    [40, 118],
    [128, 140],
  ] as const) {
    sketch
      .box(x, y, 8, 48, Ink.grass)
      .box(x - 12, y + 22, 32, 6, Ink.grass)
      .box(x - 12, y + 8, 6, 14, Ink.grass)
      .box(x + 14, y + 12, 6, 10, Ink.grass)
  }
  return titled(sketch, title)
}

export function workshop(width: number, height: number, title: string): Sketch {
  const sketch = scene(width, height, Ink.deepSea).box(0, 140, 320, 100, Ink.wood)
  for (let board = 0; board < 6; board++) sketch.box(0, 144 + board * board * 3, 320, 1, Ink.dark)
  sketch
    .box(206, 26, 84, 74, Ink.sand)
    .box(210, 30, 76, 66, Ink.sky)
    .oval(268, 50, 9, 9, Ink.yellow)
  sketch.box(246, 30, 4, 66, Ink.sand).box(210, 62, 76, 3, Ink.sand)
  const covers = [Ink.red, Ink.grass, Ink.yellow, Ink.haze, Ink.orange]
  for (let book = 0; book < 26; book++) {
    const shelf = 68 + 34 * Math.floor(book / 13)
    const size = 16 + ((book * 7) % 9)
    sketch.box(24 + 8 * (book % 13), shelf - size, 7, size, covers[(book * 3) % 5]!)
    sketch.box(18, shelf, 116, 4, Ink.wood)
  }
  sketch.oval(150, 174, 92, 14, Ink.red).box(160, 120, 120, 7, Ink.stone)
  sketch
    .box(168, 127, 6, 34, Ink.stone)
    .box(266, 127, 6, 34, Ink.stone)
    .peak(184, 98, 12, 22, Ink.lightGrass)
  return titled(sketch, title)
}

export function forest(width: number, height: number, title: string): Sketch {
  const sketch = scene(width, height, Ink.lowSky)
    .peak(110, 30, 120, 90, Ink.stone)
    .peak(110, 30, 32, 24, Ink.white)
    .box(0, 112, 320, 130, Ink.lightGrass)
    .peak(176, 112, 70, 128, Ink.wood)
  for (const [x, y] of [
    [20, 70],
    [62, 84],
    [292, 56],
    [246, 76],
    [34, 112],
    [276, 110],
  ] as const) {
    sketch.box(x - 3, y + 52, 6, 14, Ink.wood)
    for (let tier = 0; tier < 3; tier++) sketch.peak(x, y + 14 * tier, 14 + 5 * tier, 26, Ink.grass)
  }
  sketch
    .box(156, 92, 40, 24, Ink.yellow)
    .peak(176, 74, 28, 18, Ink.red)
    .box(172, 102, 8, 14, Ink.dark)
  return titled(sketch, title)
}

export function city(width: number, height: number, title: string): Sketch {
  const sketch = scene(width, height, Ink.deepSea)
    .box(0, 90, 320, 80, Ink.haze)
    .oval(270, 36, 14, 14, Ink.white)
  for (let house = 0; house < 9; house++) {
    const top = 50 + ((house * 37) % 64)
    sketch.box(36 * house, top, 32, 170 - top, Ink.dark)
    for (let pane = 0; top + 10 * Math.floor(pane / 3) < 150; pane++) {
      const ink = (pane * 5 + house) % 7 < 4 ? Ink.yellow : Ink.deepSea
      sketch.box(36 * house + 4 + 9 * (pane % 3), top + 6 + 10 * Math.floor(pane / 3), 5, 5, ink)
    }
  }
  sketch.box(0, 170, 320, 70, Ink.stone)
  for (let dash = 0; dash < 8; dash++) sketch.box(8 + 42 * dash, 186, 22, 2, Ink.white)
  return titled(sketch, title)
}

export function castle(width: number, height: number, title: string): Sketch {
  const sketch = scene(width, height, Ink.sky)
    .oval(270, 40, 34, 8, Ink.white)
    .oval(160, 220, 240, 80, Ink.grass)
    .box(100, 96, 120, 64, Ink.stone)
  for (let tooth = 0; tooth < 8; tooth++) sketch.box(104 + 15 * tooth, 89, 8, 7, Ink.stone)
  for (const x of [90, 230]) {
    sketch
      .box(x - 16, 70, 32, 92, Ink.haze)
      .peak(x, 38, 22, 32, Ink.red)
      .box(x - 3, 88, 6, 14, Ink.dark)
  }
  sketch
    .oval(160, 134, 16, 14, Ink.dark)
    .box(144, 134, 32, 26, Ink.dark)
    .peak(160, 160, 60, 80, Ink.sand)
  return titled(sketch, title)
}
