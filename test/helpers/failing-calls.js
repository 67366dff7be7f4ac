/** Makes the file calls of this process fail at will, as a sick disk or a full table of descriptors would. */
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { constants } from 'node:os'

const SYNC = [
  'open',
  'read',
  'fstat',
  'lstat',
  'readdir',
  'readlink',
  'readFile',
  'mkdtemp',
  'writeFile',
]
const ASYNC = ['realpath', 'stat', 'lstat']

/** While `shouldFail` is set, it is asked with the number of each call, and may give an error code. */
export const calls = { count: 0, shouldFail: undefined }

function countCall(syscall) {
  const code = calls.shouldFail?.(calls.count++)
  if (code) throw Object.assign(new Error(code), { code, syscall, errno: -constants.errno[code] })
}

for (const name of SYNC) {
  const real = fs[`${name}Sync`]
  fs[`${name}Sync`] = (...parts) => {
    countCall(name)
    return real(...parts)
  }
}
for (const name of ASYNC) {
  const real = fs.promises[name]
  fs.promises[name] = async (...parts) => {
    countCall(name)
    return real(...parts)
  }
}
syncBuiltinESMExports()

export async function whileFailing(shouldFail, work) {
  Object.assign(calls, { count: 0, shouldFail })
  try {
    return await work()
  } finally {
    calls.shouldFail = undefined
  }
}
