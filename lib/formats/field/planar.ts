import { parseNumber, quote } from "../text.ts";
import { EXPORT_AGAIN, NumberList, NumberReader } from "../text_numbers.ts";
import { checkReadings, type FieldFile, type FieldFormat } from "./format.ts";
import { freeSet, nearPoints, takeColumns } from "./sets.ts";

const FREQUENCY_LINE = /^Frequency\s*,\s*X\s*,\s*Y\s*,\s*Z\s*,\s*\d/;
const MILLIMETRE = 1e-3;

/** One laboratory's robot scans: a header, and then a point's x, y, z and its S12 at every frequency on each row. */
export const planarScan: FieldFormat = {
  name: "planar scan text",
  matches: (opening) => opening.some((line) => FREQUENCY_LINE.test(line)),
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file);
  let header = "", listed: number[] = [];
  while (!/^Point \d/.test(reader.upcoming() ?? "")) {
    const line = reader.text("the first point");
    if (FREQUENCY_LINE.test(line)) listed = line.replace(/,$/, "").split(",").slice(4).map(parseNumber);
    else if (reader.line < 1000) header += `${line}\n`;
  }
  if (!listed.length || !listed.every((frequency, i) => frequency > 0 && frequency === listed[i ^ 1])) {
    throw reader.refuse("The header does not list each frequency twice.", EXPORT_AGAIN);
  }
  const stated = (pattern: RegExp): number => parseNumber(pattern.exec(header)?.[1] ?? "");
  const distance = stated(/Distance AUT\/Robot \(mm\):\s*(\S+)/) || 0;

  const places = new NumberList(), rows = new NumberList();
  while (reader.upcoming() !== undefined) {
    const [label, ...cells] = reader.next()!.replace(/,$/, "").split(","), numbers = cells.map(parseNumber);
    if (!label.startsWith("Point") || numbers.length !== 3 + listed.length || numbers.some(Number.isNaN)) {
      throw reader.refuse(`The row ${quote(label)} is not a point with ${listed.length / 2} readings.`, EXPORT_AGAIN);
    }
    places.append([numbers[0], numbers[1], numbers[2] + distance].map((length) => length * MILLIMETRE));
    rows.append(numbers, 3);
    checkReadings(rows.length / 2, file, reader.line);
  }
  const count = places.length / 3, plane = stated(/Points \(x\):\s*(\d+)/) * stated(/Points \(y\):\s*(\d+)/);
  if (count % plane) throw reader.refuse(`The file has ${count} points, and a plane has ${plane}.`, EXPORT_AGAIN);

  const alongX = /POLARIZATION:\s*VERTICAL/i.test(header) === /^#+\s*(CROSS|CX|X)-?POL/im.test(header);
  const each = (vector: number[]): Float64Array => new Float64Array(3 * count).map((_, at) => vector[at % 3]);
  const points = { ...nearPoints(places.array, each(alongX ? [1, 0, 0] : [0, 1, 0])), boresights: each([0, 0, -1]) };
  const sets = listed.filter((_, i) => i % 2 === 0).map((frequency, i) =>
    freeSet(points, { frequency, values: takeColumns(rows.array, listed.length, 2 * i, 2) })
  );
  const note =
    `The antenna is taken to be at the origin, ${distance} mm before the file's z = 0, and the probe to be ` +
    `polarised along ${alongX ? "x" : "y"}. Both are unverified.`;
  return { sets, notes: [note] };
}
