/** A number to fixed decimals, with a true minus sign. What is not finite shows as a dash. */
export function fixed(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return "–";
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "").replace("-", "−");
}

/** A number to at most `digits` significant digits, with an exponent only when it is very small or large. */
export function significant(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  const text = size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded);
  return text.replaceAll("-", "−");
}

/** A fraction as a percentage. */
export function percent(fraction: number): string {
  return `${significant(100 * fraction, fraction < 0.995 ? 2 : 3)} %`;
}

export function degrees(angle: number): string {
  return `${significant(Number(angle.toFixed(2)), 5)}°`;
}

/** The unit that suits a frequency in Hz, and its size in Hz. */
export function frequencyUnit(frequency: number): [name: string, size: number] {
  return frequency >= 1e9 ? ["GHz", 1e9] : frequency >= 1e6 ? ["MHz", 1e6] : ["kHz", 1e3];
}

export function hertz(frequency: number): string {
  const [name, size] = frequencyUnit(frequency);
  return `${significant(frequency / size, 7)} ${name}`;
}

export function metres(length: number): string {
  return Math.abs(length) < 1 ? `${significant(1000 * length, 4)} mm` : `${significant(length, 4)} m`;
}

/** The level in dB of a complex amplitude. */
export function decibels(re: number, im = 0): number {
  return 10 * Math.log10(re * re + im * im);
}
