import { writeSci } from '../../dist/src/writers/sci.js'
import { bytes, openTree } from './tree.js'

export const resource = (type, number, data, more) => ({
  type,
  number,
  data: typeof data === 'string' ? bytes(data) : data,
  ...more,
})

/** Every game has a script 0. */
export const sciGame = (resources, options) =>
  writeSci([resource(2, 0, '0000'), ...resources], options)

export const openSci = (resources, options, moreFiles) =>
  openTree({ ...sciGame(resources, options), ...moreFiles })
