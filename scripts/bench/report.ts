export interface Row {
  work: string
  figure: number
  unit: string
  /** A row without a bound is only reported. */
  max?: number
  min?: number
  detail?: string
}

export const ms = (value: number): string => `${value.toFixed(0)} ms`

export function printHeading(): void {
  console.log('| Work | Measured | Target | Holds | Detail |\n|---|---|---|---|---|')
}

export function printRow({ work, figure, unit, max, min, detail = '' }: Row): void {
  const target = max !== undefined ? `at most ${max}` : min !== undefined ? `at least ${min}` : ''
  const holds = figure <= (max ?? Infinity) && figure >= (min ?? -Infinity)
  const digits = figure < 10 ? 2 : figure < 100 ? 1 : 0
  console.log(
    `| ${work} | ${figure.toFixed(digits)} ${unit} | ${target} | ${target && (holds ? 'yes' : 'NO')} | ${detail} |`,
  )
}
