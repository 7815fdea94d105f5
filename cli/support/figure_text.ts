/** One figure as the terminal shows it: its value, its interval where that is wide, or that it is withheld. */
import { mapFigure } from "../../lib/analysis/catalogue.ts";
import type { Figure } from "../../lib/pattern/figures.ts";

/** A level under this is the rounding of a file or of arithmetic. */
const ROUNDING_DB = -120;

/** An interval is shown if it is at least this wide, by its figure's unit. */
export const WIDE: Record<string, number> = { dB: 0.5, dBi: 0.5, dBm: 0.5, "°": 2, "%": 5, ns: 0.05, mm: 2, "": 0.02 };

/** With no sign on a zero. */
export function decimal(value: number, decimals: number): string {
  return (Number(value.toFixed(decimals)) + 0).toFixed(decimals).replace("Infinity", "∞");
}

export function withUnit(number: string, unit: string): string {
  return `${number}${/^[\w%]/.test(unit) ? " " : ""}${unit}`;
}

/** The interval in brackets, if it is at least `wide`. */
function spread({ interval }: Figure, wide: number, decimals: number): string {
  if (!interval || interval[1] - interval[0] < wide) return "";
  return ` (${interval.map((end) => decimal(end, decimals)).join(" to ")})`;
}

/** `written` is the unit as it follows the number. */
export function amount(of: Figure, unit: string, decimals = 2, { wide = WIDE[unit], written = unit } = {}): string {
  if (of.withheld) return "withheld";
  if (unit.startsWith("dB") && of.value < ROUNDING_DB) {
    const most = of.interval?.[1] ?? of.value;
    return most < ROUNDING_DB ? "none" : `at most ${withUnit(decimal(most, decimals), written)}`;
  }
  return withUnit(decimal(of.value, decimals), written) + spread(of, wide, decimals);
}

/** With its interval, unless the ends would print alike. */
export function ranged(of: Figure, unit: string): string {
  return amount(of, unit, 2, { wide: 0.01 });
}

/** For a column whose heading has the unit. */
export function cell(of: Figure | undefined, unit: string, decimals = 2): string | undefined {
  return of && amount(of, unit, decimals, { written: "" });
}

export function angle(of: Figure, turn = Infinity): string {
  if (of.withheld) return "withheld";
  const any = of.interval && of.interval[1] - of.interval[0] >= turn - 1e-6;
  return `${+of.value.toFixed(2) % turn}°${any ? " (or any)" : spread(of, WIDE["°"], 1)}`;
}

export function percent(ratio: Figure): Figure {
  return mapFigure(ratio, (value) => 100 * value);
}
