/** Figures and tables as the terminal shows them. */

/** A label and its value. A row without a value is left out. */
export type Row = readonly [label: string, value: string | number | undefined | false];

/** Labels and values in two columns. */
export function listing(rows: Row[]): string {
  return table(rows.flatMap(([label, value]) => value === undefined || value === false ? [] : [[label, `${value}`]]));
}

/** Cells in left-aligned columns. */
export function table(rows: string[][]): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => widths[column] = Math.max(widths[column] ?? 0, cell.length));
  return rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join("  ").trimEnd()).join("\n");
}

/** Breaks text into lines at spaces. */
export function wrap(text: string, width = 100): string {
  return text.replace(new RegExp(`(.{1,${width}})(?: +|$)`, "gm"), "$1\n").replace(/\n+/g, "\n").trimEnd();
}

/** Replaces control characters, so that a name from a file cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "?");
}

/** A number to a few significant digits. */
export function figure(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds), minutes = Math.floor(whole / 60);
  if (minutes === 0) return `${whole} s`;
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
