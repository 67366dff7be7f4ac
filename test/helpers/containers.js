/** Games to put in containers, and other people's tools that make those. */

import { readdirSync, readFileSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { blbDemo } from '../../dist/src/demo/samples/blb.js'
import { cineDemo } from '../../dist/src/demo/samples/cine.js'
import { output } from './command.js'
import { scratch } from './scratch.js'
import { openTree } from './tree.js'
export const text = Buffer.from('some text, some text')
export const games = {
  AGI: agiDemo(),
  CINE: cineDemo(),
  DATA: { 'I.BLB': blbDemo(), EMPTY: Buffer.alloc(0) },
}
export const onDisk = await (await openTree(games)).contents()

export const contentsOf = async image =>
  (await openTree(joinPath(scratch(t, { image }), 'image'))).contents()

/** Runs a tool in `cwd`, with OUT for the file that it is to make. */
export function madeBy(cwd, name, ...commands) {
  const path = joinPath(scratch(t), name)
  for (const words of commands) {
    output('env', ['LC_ALL=C.UTF-8', ...words.map(word => word.replace('OUT', path))], { cwd })
  }
  return readFileSync(path)
}

export const zipOf = (folder, ...flags) =>
  madeBy(folder, 'a.zip', ['zip', '-qry', ...flags, 'OUT', '.'])
export const sevenZipOf = (folder, ...flags) =>
  madeBy(folder, 'a.any', [
    '7zz',
    'a',
    '-snl',
    ...(flags.includes('-tzip') ? [] : ['-t7z']),
    ...flags,
    'OUT',
    '.',
  ])
export const isoOf = (folder, ...flags) =>
  output('genisoimage', ['-quiet', '-input-charset', 'utf-8', ...flags, folder], {
    encoding: 'buffer',
  })
export const floppyOf = (folder, ...flags) =>
  madeBy(
    folder,
    'a.img',
    ['mformat', '-C', '-i', 'OUT', ...flags, '::'],
    ['mcopy', '-sm', '-i', 'OUT', ...readdirSync(folder), '::'],
  )

export function sameFiles(t, found, wanted, name) {
  t.same(Object.keys(found), Object.keys(wanted), name)
  t.same(
    Object.keys(wanted).filter(path => !found[path]?.equals(wanted[path])),
    [],
  )
}
