/** What is printed after the URL. */
export function instructionsFor(url: URL, what: string): string[] {
  const path = url.pathname.replaceAll('/', '')
  const host = url.hostname.startsWith('[')
    ? `${url.hostname.slice(1, -1).replaceAll(':', '-')}.ipv6-literal.net`
    : url.hostname
  return [
    '',
    `Serving ${what} until Ctrl-C. Whoever has that URL can read it all.`,
    '  Browser   open the URL for the gallery',
    '  Finder    Go > Connect to Server, and paste the URL',
    `  Explorer  net use * \\\\${host}@${url.port || 80}\\${path}`,
    `  gio       gio mount ${url.href.replace(/^http/, 'dav')}`,
  ]
}
