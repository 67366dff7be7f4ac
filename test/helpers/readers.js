/** Readers that share no code with the product. */
import { inflateSync } from 'node:zlib'
import { run } from './command.js'

/** For 8-bit indexed PNGs without filters. zlib checks the stream, and pngcheck the rest elsewhere. */
export function readPng(file) {
  const chunks = {}
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    chunks[file.toString('latin1', at + 4, at + 8)] = file.subarray(
      at + 8,
      at + 8 + file.readUInt32BE(at),
    )
  }
  const width = chunks.IHDR.readUInt32BE(0)
  const height = chunks.IHDR.readUInt32BE(4)
  const pixels = Uint8Array.from(inflateSync(chunks.IDAT)).filter((_, at) => at % (width + 1) !== 0)
  const row = y => [...pixels.subarray(y * width, (y + 1) * width)]
  return {
    width,
    height,
    pixels,
    row,
    rows: () =>
      Array.from({ length: height }, (_, y) =>
        row(y)
          .map(index => index.toString(16))
          .join(''),
      ),
    colour: index => [
      ...chunks.PLTE.subarray(index * 3, index * 3 + 3),
      chunks.tRNS?.[index] ?? 255,
    ],
    origin: chunks.tEXt?.toString('latin1').split('\0')[1].trim(),
  }
}

export function readWav(file) {
  const rate = file.readUInt32LE(24)
  const bits = file.readUInt16LE(34)
  const data = Uint8Array.from(file.subarray(44, 44 + file.readUInt32LE(40)))
  return { rate, samples: bits === 16 ? new Int16Array(data.buffer) : data }
}

/** Any complaint is a failure, unless `tolerate` matches it. */
export function ffmpeg(words, { input, tolerate = /^$/ } = {}) {
  const { status, stdout, stderr } = run('ffmpeg', ['-v', 'error', ...words, '-'], {
    input,
    encoding: 'buffer',
  })
  if (status !== 0 || !(stderr.length === 0 || tolerate.test(stderr))) {
    throw new Error(`ffmpeg: ${stderr}`)
  }
  return stdout
}

export const asFrames = format => ['-an', '-vsync', '0', '-f', 'rawvideo', '-pix_fmt', format]

export function ffprobe(path, entries) {
  return JSON.parse(
    run('ffprobe', ['-v', 'error', '-of', 'json', '-show_entries', entries, path]).stdout,
  )
}

/** The events of each track, for files without running status. */
export function readMidi(file) {
  let at = 14
  const number = () => {
    let value = 0
    do value = value * 128 + (file[at] & 127)
    while (file[at++] & 128)
    return value
  }
  return Array.from({ length: file.readUInt16BE(10) }, () => {
    const end = (at += 8) + file.readUInt32BE(at - 4)
    const events = []
    for (let tick = 0; at < end;) {
      tick += number()
      const status = file[at++]
      const type = status === 0xff ? file[at++] : undefined
      const channelLength = status >> 5 === 6 ? 1 : 2
      const length = status >= 0xf0 ? number() : channelLength
      events.push({ tick, status, type, data: [...file.subarray(at, (at += length))] })
    }
    return events
  })
}
