/** A date with no zone is taken as local time, as unzip and mtools take it. Nonsense gives none. */
export function dosDate(date: number, time: number): number | undefined {
  const month = (date >> 5) & 15
  const day = date & 31
  if (month < 1 || month > 12 || day < 1) return undefined
  return new Date(
    1980 + (date >> 9),
    month - 1,
    day,
    time >> 11,
    (time >> 5) & 63,
    (time & 31) * 2,
  ).getTime()
}
