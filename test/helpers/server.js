import { once } from 'node:events'
import { request } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { CLI, eventually, start } from './command.js'

/** One request, with its path sent exactly as it is given. */
export async function ask(port, path, { body, ...options } = {}) {
  const sent = request({ host: '127.0.0.1', port, path, agent: false, ...options })
  const [response] = await once(sent.end(body), 'response')
  sent.on('error', () => {})
  const bytes = await buffer(response)
  return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) }
}

/** Runs `--serve` on loopback for as long as the test lasts. */
export async function serve(t, words, options) {
  const child = start(
    process.execPath,
    [CLI, '--serve', '--listen', '127.0.0.1:0', ...words],
    options,
  )
  t.teardown(() => child.kill('SIGKILL'))
  const printed = { stdout: '', stderr: '' }
  for (const name of Object.keys(printed)) child[name].on('data', text => (printed[name] += text))
  await eventually(() => printed.stdout.includes('\n') || child.exitCode !== null)
  if (!printed.stdout) throw new Error(`the server did not start: ${printed.stderr}`)
  const url = printed.stdout.split('\n')[0]
  const { port, pathname } = new URL(url)
  const get = (path, more) => ask(port, pathname + path, more)
  const propfind = (path, depth = 1, body) =>
    get(path, { method: 'PROPFIND', headers: { depth }, body })
  async function names(path = '') {
    const { text } = await propfind(path)
    const hrefs = [...text.matchAll(/<D:href>(.*?)</g)].map(([, href]) => href)
    return hrefs.slice(1).map(href => decodeURIComponent(href.slice(hrefs[0].length)))
  }
  return { child, printed, url, port, secret: pathname.slice(1, -1), get, propfind, names }
}
