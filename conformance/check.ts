import type { Basis } from "../lib/basis/basis.ts";

/** What every check may use. */
export interface Context {
  /** The folder of outside data, with `cases/`, `public/` and `tools/`. */
  shared: string;
  /** A folder for the checks' own files, removed after the run. */
  scratch: string;
  /** A case's basis with default options, built once a run. A relative path starts from `shared`. */
  basis(caseFile: string): Promise<Basis>;
  /** The folder of an exact sphere case with about this many unknowns, written once a run. `flags` go to its script. */
  sphere(unknowns: number, ...flags: string[]): Promise<string>;
}

/** One claim about outside data. `run` throws on a miss, and otherwise returns the measured figures. */
export interface Check {
  name: string;
  run(context: Context): Promise<string>;
}

/** Throws unless `value` ≤ `limit`; NaN misses. Returns the comparison as text. */
export function atMost(name: string, value: number, limit: number): string {
  if (!(value <= limit)) throw new Error(`${name} is ${figure(value)}, above ${figure(limit)}`);
  return `${name} ${figure(value)} ≤ ${figure(limit)}`;
}

/** Throws unless `value` ≥ `limit`; NaN misses. Returns the comparison as text. */
export function atLeast(name: string, value: number, limit: number): string {
  if (!(value >= limit)) throw new Error(`${name} is ${figure(value)}, below ${figure(limit)}`);
  return `${name} ${figure(value)} ≥ ${figure(limit)}`;
}

function figure(value: number): string {
  return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(3)));
}
