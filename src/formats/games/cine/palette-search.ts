/** Colours for sprites, which the games draw with the palette of whatever background is showing. */
import { unlessDamaged } from '../../../io/errors.js'
import { greyRamp, type Palette } from '../../../media/palette.js'
import { isBackground, readBackground } from './background.js'
import { baseNameOf, extensionOf, type Resource } from './part.js'
import type { Surroundings } from './surroundings.js'

/** With the background that it is from, if it is from one. */
export type Borrowed = Palette & { lender?: Resource }

type Candidate = [background: Resource | undefined, reason: string]

/** SP39_11.SET goes with 39.PI1, and L2202.ANI with L22.PI1. */
function backgroundNamesFor(baseName: string): string[] {
  const room = /^SP(\d+)_/.exec(baseName)?.[1] ?? /^(L\w+)\d\d$/.exec(baseName)?.[1]
  return [room, baseName].flatMap(name => (name ? `${name}.PI1` : []))
}

async function* candidatesFor(sprite: Resource, around: Surroundings): AsyncGenerator<Candidate> {
  for await (const [{ backgrounds }, group] of around.usages()) {
    for (const name of new Set(backgrounds.get(sprite.name.toUpperCase()))) {
      yield [around.find(name, group), 'guessed by the script that loads both']
    }
  }
  for (const name of backgroundNamesFor(baseNameOf(sprite))) {
    yield [around.find(name), 'guessed by name']
  }
}

async function borrow(
  [resource, reason]: Candidate,
  suits: (colours: number) => boolean,
): Promise<Borrowed | undefined> {
  const background =
    resource && isBackground(resource) && (await unlessDamaged(() => readBackground(resource)))
  return background && suits(background.colours)
    ? { ...background.palette, origin: `from ${resource.name}, ${reason}`, lender: resource }
    : undefined
}

export async function namedPalette(
  name: string,
  around: Surroundings,
): Promise<Palette | undefined> {
  return borrow([around.find(name), 'given by --palette'], () => true)
}

export async function paletteFor(
  sprite: Resource,
  colours: number,
  around: Surroundings,
): Promise<Borrowed> {
  const { palette: chosen, log } = around.context
  const given = typeof chosen === 'string' ? await namedPalette(chosen, around) : chosen
  if (given) return given
  if (typeof chosen === 'string') {
    log.note(`it has no background ${chosen}, so its palettes are guessed`)
  }

  const guess = async (
    candidate: Candidate,
    suits: (found: number) => boolean,
  ): Promise<Borrowed | undefined> =>
    candidate[0] && !(await around.isUsedAs('collisions', candidate[0].name))
      ? borrow(candidate, suits)
      : undefined

  for await (const candidate of candidatesFor(sprite, around)) {
    const palette = await guess(candidate, found => found >= colours)
    if (palette) return palette
  }
  // A 16-colour sprite prefers a background of its own depth, but can use a deeper one.
  for (const depth of new Set([colours, 256])) {
    for (const resource of around.own.filter(each => extensionOf(each) === 'PI1')) {
      const palette = await guess(
        [resource, 'guessed as the first background'],
        found => found === depth,
      )
      if (palette) return palette
    }
  }
  return greyRamp(colours)
}
