/** Smacker, against FFmpeg. */
import { writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { Type } from '../../src/formats/games/blb/archive.js'
import { times } from '../../src/io/numbers.js'
import { chunksOf } from '../../src/io/source.js'
import { Tree } from '../../src/vfs/tree.js'
import { writeBlb } from '../../src/writers/blb.js'
import { Random } from '../random.js'
import { videoMaker } from './content.js'
import { medians, run, withMount } from './measure.js'
import { ms, type Row } from './report.js'

async function decodeAll(path: string): Promise<number> {
  const start = performance.now()
  const tree = await Tree.open(path)
  for await (const chunk of chunksOf(await tree.findFile(`${basename(path)}.avi`))) void chunk
  tree.close()
  return performance.now() - start
}

export async function* videos(folder: string): AsyncGenerator<Row> {
  const video = videoMaker(new Random(7))
  const path = join(folder, 'long.smk')
  const archive = join(folder, 'videos.blb')
  writeFileSync(path, video(60e6))
  const words = [
    '-v',
    'error',
    '-threads',
    '1',
    '-i',
    path,
    '-pix_fmt',
    'bgr24',
    '-c:v',
    'rawvideo',
    '-f',
    'null',
    '-',
  ]
  const { ours, ffmpeg } = await medians(
    async () => ({ ours: await decodeAll(path), ffmpeg: run('ffmpeg', words) }),
    5,
  )
  yield {
    work: 'A Smacker video to RGB frames and sound',
    figure: ffmpeg / ours,
    unit: 'x as fast as `ffmpeg -threads 1`',
    min: 0.5,
    detail: `${ms(ours)}; FFmpeg ${ms(ffmpeg)}`,
  }

  const data = video(222e6 / 455)
  writeFileSync(archive, writeBlb(times(455, id => ({ id, type: Type.video, data }))))
  const { listing } = await medians(async () => ({
    listing: await withMount('fuse-native', archive, mounted =>
      run('ls', ['-l', join(mounted.path, 'videos')]),
    ),
  }))
  yield {
    work: 'First `ls -l` of 455 videos with sound',
    figure: listing,
    unit: 'ms',
    max: 1000,
    detail: `${data.readUInt32LE(12)} frames each`,
  }
}
