/** The unit of a CAD file's own numbers, in millimetres, if it states one. */
import type { RunOptions } from "../../common/run.ts";
import { refuseAt } from "./builder.ts";

/** The millimetres in a metre with each of STEP's prefixes. */
const PREFIXES: Record<string, number> = { NANO: 1e-6, MICRO: 1e-3, MILLI: 1, CENTI: 10, DECI: 100, KILO: 1e6 };

/** For IGES's unit flag, from 1. The flag 3 names its unit in text, which is not read. */
const IGES_UNITS = [25.4, 1, undefined, 304.8, 1_609_344, 1e3, 1e6, 0.0254, 1e-3, 10, 2.54e-5];

const NAMES = Object.entries({ um: 1e-3, mil: 0.0254, mm: 1, cm: 10, inches: 25.4, feet: 304.8, m: 1e3 });

/** The name of a unit of this many millimetres. */
export function unitName(millimetres: number): string {
  return NAMES.find(([, size]) => sameUnit(size, millimetres))?.[0] ?? `units of ${millimetres} mm`;
}

export function sameUnit(a: number, b: number): boolean {
  return Math.abs(a / b - 1) < 1e-5;
}

/**
 * The unit of length in the context of a STEP file's shapes (ISO 10303-43). The file may define others, as for a
 * density, or to say what an inch is.
 */
export function stepUnit(text: string, file: string, run: RunOptions): number | undefined {
  if (!text.includes("END-ISO-10303-21")) throw refuseAt({ file }, "The file ends before END-ISO-10303-21.");
  const entities = new Map<string, string>();
  const bare = text.replace(/'[^']*'|\/\*[^]*?\*\//g, "");
  for (const [, id, body] of bare.matchAll(/(#\d+)\s*=([^;=]*);/g)) {
    if (/UNIT|SHAPE_REPRESENTATION/i.test(body)) entities.set(id, body.replace(/\s/g, "").toUpperCase());
  }

  // A converted unit names a measure, which is a number of another unit.
  const sizeOf = (id: string, depth = 0): number => {
    const body = depth < 8 && entities.get(id) || "";
    const metre = /SI_UNIT\((?:\*,)?(?:\$|\.(\w+)\.),\.METRE\./.exec(body);
    if (metre) return metre[1] ? PREFIXES[metre[1]] : 1e3;
    const measure = entities.get(/CONVERSION_BASED_UNIT\([^)]*,(#\d+)\)/.exec(body)?.[1] ?? "");
    const [, factor, unit] = /MEASURE_WITH_UNIT\((?:\w+\()?([^(),]+)\)?,(#\d+)/.exec(measure ?? "") ?? [];
    return unit ? Number(factor) * sizeOf(unit, depth + 1) : NaN;
  };
  const lengthUnitOf = (shape: string): number => {
    const context = entities.get(/(#\d+)\)$/.exec(shape)?.[1] ?? "") ?? "";
    const units = /GLOBAL_UNIT_ASSIGNED_CONTEXT\([^#]*([^)]*)/.exec(context)?.[1].split(",") ?? [];
    return units.map((id) => sizeOf(id)).find((size) => size > 0) ?? NaN;
  };

  // A plain SHAPE_REPRESENTATION often holds only placements, so those of a named kind go first.
  const sizes = [/^\w+_SHAPE_REPRESENTATION\(/, /^SHAPE_REPRESENTATION\(/]
    .flatMap((kind) => [...entities.values()].filter((body) => kind.test(body)))
    .map(lengthUnitOf)
    .filter((size) => size > 0);
  const names = [...new Set(sizes.map(unitName))];
  if (names.length > 1) {
    run.onWarning?.(`${file}: its parts are in ${names.join(" and ")}. All are converted to ${names[0]}.`);
  }
  return sizes[0];
}

/** The unit flag is the global section's 14th parameter. Strings there are written as 5Hhello, and may hold commas. */
export function igesUnit(text: string, file: string): number | undefined {
  if (!/^.{72}T[ \d]{7}/m.test(text)) throw refuseAt({ file }, "The file ends before its terminate section.");
  const global = [...text.matchAll(/^(.{72})G[ \d]{7}/gm)].map((match) => match[1]).join("");
  const separator = /^\s*1H(.)/.exec(global)?.[1] ?? ",";
  let at = 0;
  for (let parameter = 1; parameter < 14; parameter++) {
    const string = /^\s*(\d+)H/.exec(global.slice(at));
    at = global.indexOf(separator, at + (string ? string[0].length + Number(string[1]) : 0)) + 1;
  }
  return IGES_UNITS[(parseInt(global.slice(at)) || 1) - 1];
}
