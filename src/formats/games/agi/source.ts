/** A logic as source, in the syntax that AGI Studio and WinAGI share. */
import { oneLine } from '../../common/text-siblings.js'
import type { Call, Test } from './code.js'
import { bareOperand, type Glossary, LONGEST_QUOTE, quoted } from './listing.js'
import { RESERVED } from './reserved.js'
import type { Statement, Structure } from './structure.js'
import { SPECIAL_WORDS } from './words.js'

const INDENT = '  '

type Form = (first: string, second: string) => string

const infix =
  (operator: string): Form =>
  (first, second) =>
    `${first} ${operator} ${second}`
const both = (stem: string, form: Form): Record<string, Form> => ({
  [`${stem}n`]: form,
  [`${stem}v`]: form,
})

/** Multiplication stays a call, since AGI Studio compiles `*=` as `=`. */
const FORMS: Partial<Record<string, Form>> = {
  increment: variable => `${variable}++`,
  decrement: variable => `${variable}--`,
  rindirect: (variable, pointer) => `${variable} = *${pointer}`,
  isset: flag => flag,
  ...both('lindirect', (pointer, value) => `*${pointer} = ${value}`),
  ...both('assign', infix('=')),
  ...both('add', infix('+=')),
  ...both('sub', infix('-=')),
  ...both('div.', infix('/=')),
  ...both('equal', infix('==')),
  ...both('less', infix('<')),
  ...both('greater', infix('>')),
}

/** agikit has neither `>=` nor `<=`, so those stay negated calls. */
const NEGATED_FORMS: Partial<Record<string, Form>> = {
  isset: flag => `!${flag}`,
  ...both('equal', infix('!=')),
}

class Printer {
  readonly lines: string[] = []
  readonly used = new Set<string>()
  /** What the line that is being made should say in a comment. */
  private remarks: string[] = []
  private readonly quotes = new Map<number, string>()

  constructor(
    private readonly labels: ReadonlySet<number>,
    private readonly glossary: Glossary,
  ) {
    // A compiler gives a text the first number that it has.
    const seen = new Set<string>()
    for (const [number, text] of glossary.messages) {
      if (!seen.has(text) && text.length <= LONGEST_QUOTE) this.quotes.set(number, quoted(text))
      seen.add(text)
    }
  }

  block(statements: readonly Statement[], indent: string): void {
    for (const statement of statements) {
      this.label(statement.address)
      if (statement.kind === 'action') this.add(`${indent}${this.call(statement, FORMS)};`)
      else if (statement.kind === 'goto') this.add(`${indent}goto(Label${statement.target});`)
      else {
        const { tests, then, otherwise } = statement
        const opening = `${indent}if (${this.tests(tests, ' && ')}) {`
        if (then.length > 0) this.add(opening)
        this.block(then, indent + INDENT)
        // agikit cannot parse a block of nothing but white space.
        const closing = `${then.length > 0 ? indent : opening}}`
        this.add(otherwise ? `${closing} else {` : closing)
        if (!otherwise) continue
        this.block(otherwise, indent + INDENT)
        this.add(`${indent}}`)
      }
    }
  }

  label(address: number): void {
    if (this.labels.has(address)) this.add(`Label${address}:`)
  }

  private add(line: string): void {
    this.lines.push(this.remarks.length > 0 ? `${line} // ${this.remarks.join(', ')}` : line)
    if (this.remarks.length > 0) this.remarks = []
  }

  private tests(tests: readonly Test[], joint: string): string {
    return tests
      .map(test => {
        if ('anyOf' in test) {
          return `${test.isNegated ? '!' : ''}(${this.tests(test.anyOf, ' || ')})`
        }
        if (!test.isNegated) return this.call(test, FORMS)
        return (NEGATED_FORMS[test.opcode.name] ? '' : '!') + this.call(test, NEGATED_FORMS)
      })
      .join(joint)
  }

  private call({ opcode: { name, operands }, values }: Call, forms: typeof FORMS): string {
    const texts = values.map((value, index) => this.operand(operands[index], value))
    return forms[name]?.(texts[0]!, texts[1]!) ?? `${name}(${texts.join(', ')})`
  }

  /** One of no kind is a word of `said`. */
  private operand(kind: string | undefined, value: number): string {
    const { soleWords, items } = this.glossary
    if (kind === undefined) {
      const word = soleWords.get(value)
      if (word === undefined && SPECIAL_WORDS.has(value)) {
        this.remarks.push(`${value} is ${SPECIAL_WORDS.get(value)}`)
      }
      return word === undefined ? String(value) : quoted(word)
    }
    if (kind === 'i' && items[value]) {
      this.remarks.push(oneLine(items[value].slice(0, LONGEST_QUOTE)))
    }
    const plain = bareOperand(kind, value)
    const name = RESERVED.get(plain)
    if (name) this.used.add(plain)
    return name ?? (kind === 'm' ? this.quotes.get(value) : undefined) ?? plain
  }
}

export function* sourceLines(
  { statements, labels }: Structure,
  end: number,
  glossary: Glossary,
): Generator<string> {
  const printer = new Printer(labels, glossary)
  printer.block(statements, '')
  printer.label(end)
  for (const [plain, name] of RESERVED) {
    if (printer.used.has(plain)) yield `#define ${name} ${plain}`
  }
  if (printer.used.size > 0) yield ''
  yield* printer.lines
  if (glossary.messages.size > 0) yield ''
  for (const [number, text] of glossary.messages) yield `#message ${number} ${quoted(text)}`
}
