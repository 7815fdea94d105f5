/** A whole number with its thousands grouped, the same in every locale. */
export function count(value: number): string {
  // Loading a locale's data would be a noticeable part of a short command.
  const whole = Math.round(value);
  return Number.isFinite(whole)
    ? String(BigInt(whole)).replace(/\B(?=(\d{3})+$)/g, ",")
    : whole.toLocaleString("en-GB");
}
