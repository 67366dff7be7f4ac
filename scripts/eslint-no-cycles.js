/** An ESLint rule against import cycles. The published ones pass over imports of types. */
import { existsSync, readFileSync } from 'node:fs'
import { dirname, relative, resolve } from 'node:path'
import ts from 'typescript'

const importsByFile = new Map()

function targetOf(file, specifier) {
  const path = resolve(dirname(file), specifier.replace(/\.js$/, '.ts'))
  return specifier.startsWith('.') && existsSync(path) ? [path] : []
}

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'))
    importsByFile.set(
      file,
      importedFiles.flatMap(({ fileName }) => targetOf(file, fileName)),
    )
  }
  return importsByFile.get(file)
}

/** The shortest chain of imports from `start` to `end`, if there is one. */
function chainOf(start, end) {
  const chains = new Map([[start, [start]]])
  for (const [file, chain] of chains) {
    if (file === end) return chain
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next])
  }
  return undefined
}

export const noCycles = {
  meta: { type: 'problem' },
  create({ filename, report }) {
    function check(node) {
      const [target] = node.source?.value ? targetOf(filename, node.source.value) : []
      const names =
        target && chainOf(target, filename)?.map(file => relative(dirname(filename), file))
      if (names) report({ node, message: `This import closes a cycle: ${names.join(' > ')}` })
    }
    return { ImportDeclaration: check, ImportExpression: check, ExportNamedDeclaration: check }
  },
}
