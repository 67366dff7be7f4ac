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

function targetText(min: number | undefined, max: number | undefined): string {
  if (max !== undefined) return `at most ${max}`
  return min === undefined ? '' : `at least ${min}`
}

function figureText(figure: number): string {
  if (figure < 10) return figure.toFixed(2)
  return figure.toFixed(figure < 100 ? 1 : 0)
}

export function printRow({ work, figure, unit, max, min, detail = '' }: Row): void {
  const target = targetText(min, max)
  const holds = figure <= (max ?? Infinity) && figure >= (min ?? -Infinity)
  console.log(
    `| ${work} | ${figureText(figure)} ${unit} | ${target} | ${target && (holds ? 'yes' : 'NO')} | ${detail} |`,
  )
}
