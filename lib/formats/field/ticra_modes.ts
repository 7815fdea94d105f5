import { InputError } from "../../common/errors.ts";
import type { Points } from "../../pattern/field.ts";
import { anglesOf, detectGrid, isPole, sphereGrid } from "../../pattern/grid.ts";
import { asSpherical } from "../../pattern/spherical.ts";
import { emptyModes, type Modes, modesField, powerByDegree } from "../../waves/modes.ts";
import { setTicraCoefficient, ticraCoefficient } from "../../waves/ticra.ts";
import { sphericalWaves } from "../../waves/transform.ts";
import { EXPORT_AGAIN, holdsNumbers, NumberList, NumberReader } from "../text_numbers.ts";
import { checkReadings, type FieldFile, type FieldFormat, type FieldSet } from "./format.ts";
import { portLabel, splitPortLabel } from "./port_label.ts";
import { frequencyLabel, statedFrequencies } from "./ticra.ts";
import { type FieldWriter, provenanceLine, scientific } from "./writer.ts";
import { checkMayBeFar } from "./zone.ts";

/** Spherical waves, with the name of their port if it is to be written. */
export type PortModes = Modes & { port?: string };

const HEADER_LINES = 8;
const HIGHEST_DEGREE = 1000;
/** The highest degrees, up to this share of the power, are not written: near fields would magnify their rounding. */
const NEGLIGIBLE_POWER = 1e-11;

/** The warning for a time convention given with spherical waves. */
export const OWN_TIME_FACTOR =
  "The format fixes the time factor of spherical waves, so the time convention is not applied.";

/** TICRA's spherical waves: eight header lines, then a block of coefficients for each |m|. */
export const ticraModes: FieldFormat = {
  name: "TICRA .sph",
  matches: (opening) =>
    /^\s*\d+(\s+\d+){3,4}$/.test(opening[2] ?? "") && !holdsNumbers(opening[0], 1, 2, 3, 4) &&
    /^\s*0\s+\S+$/.test(opening[HEADER_LINES] ?? ""),
  fixesTime: true,
  parse,
};

/** m and n of each row of the block |m|. */
function* rowsOfBlock(order: number, degree: number): Iterable<[number, number]> {
  for (let n = Math.max(1, order); n <= degree; n++) {
    for (const m of order ? [-order, order] : [0]) yield [m, n];
  }
}

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file), sets: FieldSet[] = [], notes = new Set<string>();
  for (let coefficients = 0;;) {
    // Header lines may be blank, so they are counted; and blank lines may also end the file.
    const header = [reader.next(), reader.next()];
    if (!header.some(Boolean) && reader.upcoming() === undefined) return { sets, notes: [...notes] };
    const [, , degree, order] = reader.numbers("NTHE NPHI NMAX MMAX", 4, 5);
    if (reader.count(degree, "NMAX") > HIGHEST_DEGREE || reader.count(order, "MMAX", 0) > degree) {
      throw reader.refuse(`NMAX must be at most ${HIGHEST_DEGREE}, and MMAX at most NMAX.`, "Export fewer modes.");
    }
    checkReadings(coefficients += 2 * degree * (order + 1), file, reader.line);
    while (header.length < HEADER_LINES - 1) header.push(reader.next());
    if (/rotation angles.*=.*(?<!e[+-]?\d*)[1-9]/i.test(header[2] ?? "")) {
      throw new InputError("The waves have rotation angles of their own, whose sense the format does not give.", {
        file,
        line: reader.line - 4,
        remedy: "Export them unrotated. To use them in their own frame, set the three angles to zero.",
      });
    }

    const { port, rest } = splitPortLabel(header[1] ?? "");
    const titles = header.with(1, rest).filter((line) => !line?.startsWith("nearfar "));
    const [frequency] = statedFrequencies(titles.join("\n|"));
    sets.push({ ...modeSet(readBlocks(reader, degree, order, notes), degree, order, frequency), port });
  }
}

function readBlocks(reader: NumberReader, degree: number, highestOrder: number, notes: Set<string>): Float64Array {
  const rows = new NumberList();
  let stated = 0;
  for (let order = 0; order <= highestOrder; order++) {
    const [label, power] = reader.numbers(`the start of the block |m| = ${order}`, 2);
    if (label !== order) throw reader.refuse(`Expected the block |m| = ${order}, not ${label}.`, EXPORT_AGAIN);
    stated += power;
    for (const _ of rowsOfBlock(order, degree)) rows.append(reader.numbers("a row of coefficients", 4));
  }
  const found = rows.array.reduce((sum, q) => sum + q * q / 2, 0);
  if (found === Infinity) throw reader.refuse("A coefficient is too large to be real.", EXPORT_AGAIN);
  if (Math.abs(found - stated) > 1e-3 * found) {
    notes.add("The coefficients do not have the power that their blocks state: the file may be damaged.");
  }
  return rows.array;
}

function modeSet(rows: Float64Array, degree: number, order: number, frequency?: number): FieldSet {
  const modes = (): Modes => {
    const result = { ...emptyModes(degree, order), frequency };
    for (let block = 0, at = 0; block <= order; block++) {
      for (const [m, n] of rowsOfBlock(block, degree)) {
        for (const s of [1, 2] as const) setTicraCoefficient(result, s, m, n, [rows[at++], rows[at++]]);
      }
    }
    return result;
  };
  return {
    frequency,
    points: 0,
    peak: 0,
    modes,
    field({ conjugate, warn }) {
      if (conjugate) warn(OWN_TIME_FACTOR);
      return modesField(modes(), gridOfDegree(degree));
    },
  };
}

/** The directions 1° apart, or closer if waves up to this degree need it. */
export function gridOfDegree(degree: number): Points {
  return sphereGrid(1 / Math.ceil((degree + 1) / 180));
}

/** The lines of one set of a .sph file. */
export function* modeLines(modes: PortModes): Iterable<string> {
  const { degree, order } = modes, unused = "  0.0000      180.00      0.0000      359.99      0.00000";
  yield `Spherical waves written by nearfar${frequencyLabel(modes.frequency)}`;
  yield `SWE${portLabel(modes.port)}`;
  yield [2 * degree + 2, Math.max(4, 2 * order + 2), degree, order].map((count) => String(count).padStart(6)).join("");
  yield* ["Rotation angles (Theta, Phi, Chi)=(0.00000,   0.00000,   0.00000)", unused, unused];
  yield* [provenanceLine() ?? "unused", "unused"];
  for (let block = 0; block <= order; block++) {
    const rows = [...rowsOfBlock(block, degree)]
      .map(([m, n]) => [...ticraCoefficient(modes, 1, m, n), ...ticraCoefficient(modes, 2, m, n)]);
    yield String(block).padStart(6) + scientific(rows.flat().reduce((sum, q) => sum + q * q / 2, 0));
    for (const row of rows) yield scientific(...row);
  }
}

/** Expands each field in spherical waves. */
export const sphWriter: FieldWriter = {
  unlabelledSets: true,
  namesPorts: "all",
  check() {},
  async lines(fields, file, { signal, onProgress, onWarning }) {
    const sets: PortModes[] = [], sources = fields.map((field) => asSpherical(field) ?? field);
    fields.forEach(checkMayBeFar);
    if (sources.some(isOneCut)) {
      throw new InputError("The field is on one cut, which does not determine its spherical waves.", {
        file,
        remedy: "Write it as .cut or CSV.",
      });
    }
    if (sources.some((field) => !detectGrid(field)?.wholeSphere)) {
      onWarning?.(
        `${file}: The points are not a whole sphere's grid, so the waves hold only where the points are dense.`,
      );
    }
    for (const field of sources) {
      sets.push({ ...trimmed(await sphericalWaves(field, { signal, onProgress, onWarning })), port: field.port });
    }
    return sets.flatMap((modes) => [...modeLines(modes)]);
  },
};

/** Whether the points off the poles all have one θ, or lie in one plane through the poles. */
function isOneCut(points: Points): boolean {
  const offPole = Array.from({ length: points.positions.length / 3 }, (_, i) => anglesOf(points, i))
    .filter(([theta]) => !isPole(theta));
  return [0, 1].some((axis) => new Set(offPole.map((angles) => Math.round(10 * angles[axis]) % 1800)).size <= 1);
}

function trimmed(modes: Modes): Modes {
  const powers = powerByDegree(modes), allowed = NEGLIGIBLE_POWER * powers.reduce((a, b) => a + b);
  let degree = modes.degree;
  for (let left = 0; degree > 1 && (left += powers[degree]) <= allowed;) degree--;
  return { ...modes, degree, order: Math.min(modes.order, degree) };
}
