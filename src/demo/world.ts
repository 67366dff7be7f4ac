/** A world for King's Bounty: its tiles, and a map that uses them. */
import { times } from '../io/numbers.js'
import { Ink } from './art.js'
import { Sketch } from './sketch.js'

const Tile = {
  grass: 0,
  castle: 5,
  town: 10,
  chest: 11,
  coast: 20,
  water: 32,
  forest: 45,
  desert: 58,
  mountain: 71,
} as const

function tile(number: number): Sketch {
  const ground = (colour: number): Sketch => new Sketch(48, 34).box(0, 0, 48, 34, colour)
  switch (number) {
    case Tile.water:
      return ground(Ink.deepSea).box(6, 9, 14, 1, Ink.sea).box(28, 24, 14, 1, Ink.sea)
    case Tile.coast:
      return ground(Ink.sea).box(16, 16, 14, 1, Ink.lowSky)
    case Tile.desert:
      return ground(Ink.sand).oval(30, 22, 9, 2, Ink.yellow)
    case Tile.forest:
      return ground(Ink.lightGrass).peak(13, 2, 11, 24, Ink.grass).peak(35, 8, 11, 24, Ink.grass)
    case Tile.mountain:
      return ground(Ink.lightGrass).peak(24, 1, 24, 33, Ink.stone).peak(24, 1, 8, 11, Ink.white)
    case Tile.castle:
      return ground(Ink.lightGrass)
        .box(6, 12, 36, 21, Ink.stone)
        .box(4, 3, 9, 30, Ink.haze)
        .box(35, 3, 9, 30, Ink.haze)
        .box(20, 21, 8, 12, Ink.dark)
    case Tile.town:
      return ground(Ink.lightGrass).box(13, 16, 22, 14, Ink.white).peak(24, 4, 16, 12, Ink.red)
    case Tile.chest:
      return ground(Ink.lightGrass).box(15, 12, 18, 12, Ink.wood).box(22, 16, 4, 4, Ink.yellow)
    default:
      return ground(Ink.lightGrass)
  }
}

export function tileSet(first: number): Sketch[] {
  return times(36, index => tile(first + index))
}

function tileFor(continent: number, x: number, y: number): number {
  const hills =
    Math.sin(x / 5 + continent * 2) * Math.cos(y / 6 - continent) +
    Math.sin((x + y * (continent + 1)) / 9) / 2
  const height = 1 - Math.hypot(x - 31.5, y - 31.5) / 25 + hills / 5
  if (height < 0.08) return height < 0 ? Tile.water : Tile.coast
  if (height < (continent === 3 ? 0.55 : 0.15)) return Tile.desert
  if (height > 0.8) return Tile.mountain
  const landmark = [Tile.castle, Tile.town, Tile.chest][(x * 29 + y * y * 7) % 97]
  return landmark ?? (hills > 0.45 ? Tile.forest : Tile.grass)
}

export function worldMap(): Buffer {
  return Buffer.from(times(4 * 64 * 64, at => tileFor(at >> 12, at & 63, (at >> 6) & 63)))
}
