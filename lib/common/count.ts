/** A whole number with its thousands grouped, the same in every locale. */
export function count(value: number): string {
  return Math.round(value).toLocaleString("en-GB");
}
