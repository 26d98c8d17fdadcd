/** The whole numbers from `low` to `high`, or an even selection of about `most` of them that includes both ends. */
export function wholeNumbers(low: number, high: number, most = 1000): number[] {
  const step = Math.max(Math.ceil((high - low) / most), 1);
  return [...Array.from({ length: Math.ceil((high - low) / step) }, (_, i) => low + i * step), high];
}
