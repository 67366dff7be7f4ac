/** Where the server listens, and the names that it may be called by. */
import { once } from 'node:events'
import type { IncomingMessage, Server } from 'node:http'
import { type AddressInfo, isIPv6 } from 'node:net'
import { hostname } from 'node:os'
import { causeOf, codeOf } from '../../src/io/errors.js'
import { mountError, usageError } from '../cli/exit.js'

export interface Address {
  host: string
  port: number
}

/** A mapped drive needs the same port each time. */
const USUAL_ADDRESS: Address = { host: '127.0.0.1', port: 7486 }
const ANY_HOST = ['0.0.0.0', '::']
const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '::1']
const HOST_AND_PORT = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i

const withoutIpv6Prefix = (address: string): string => address.replace(/^::ffff:(?=\d+\.)/, '')
const inUrl = (host: string): string => (isIPv6(host) ? `[${host}]` : host)

export function isLoopback(address: string): boolean {
  return address === '::1' || withoutIpv6Prefix(address).startsWith('127.')
}

export function parseAddress(text: string): Address {
  const [, ipv6, name, port] = HOST_AND_PORT.exec(text) ?? []
  if (port === undefined || Number(port) > 0xffff) {
    throw usageError(`${text} is no address to listen on; write it like 127.0.0.1:8080 or [::1]:0`)
  }
  return { host: (ipv6 ?? name!).toLowerCase(), port: Number(port) }
}

/** Without a wish, it takes the usual port, or any other if that is in use. */
export async function listen(server: Server, wanted?: Address): Promise<Address> {
  const { host, port } = wanted ?? USUAL_ADDRESS
  try {
    await once(server.listen(port, host), 'listening')
  } catch (error) {
    if (!wanted && codeOf(error) === 'EADDRINUSE') return listen(server, { host, port: 0 })
    throw mountError(
      `cannot listen on ${inUrl(host)}:${port}: ${causeOf(error)}; choose another with --listen`,
    )
  }
  const bound = server.address() as AddressInfo
  return { host: bound.address, port: bound.port }
}

export function originOf(bound: Address, wanted: Address = bound): string {
  const host = ANY_HOST.includes(bound.host) ? USUAL_ADDRESS.host : wanted.host
  return `http://${inUrl(host)}:${bound.port}`
}

/**
 * A web page can point its own domain at loopback, and then read the answers. Its requests still
 * name that domain. The port is not compared, since a tunnel changes it.
 */
export function namesThisServer({ headers, socket }: IncomingMessage, hostName?: string): boolean {
  const [, ipv6, name] = HOST_AND_PORT.exec(headers.host ?? '') ?? []
  const called = (ipv6 ?? name)?.toLowerCase()
  if (called === undefined) return false
  const own = withoutIpv6Prefix(socket.localAddress ?? '')
  if (LOOPBACK_NAMES.includes(called) || called === own || called === hostName) return true
  const machine = hostname().toLowerCase()
  return !isLoopback(own) && [machine, `${machine}.local`].includes(called)
}
