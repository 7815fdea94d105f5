/**
 * MSI or Planet files: a peak gain, and the attenuation from it in dB along two cuts. The horizontal angle is a bearing,
 * which runs clockwise from above, so φ is its negative. The vertical one runs down from the horizon: θ = 90° + angle.
 */
import { FREQUENCY_UNITS } from "../../common/frequency.ts";
import { directionOn } from "../../pattern/cuts.ts";
import { type Direction, sphericalPoints, wrapDegrees } from "../../pattern/field.ts";
import { levelGroups } from "../../pattern/levels.ts";
import { LineReader, parseNumber, quote } from "../text.ts";
import { EXPORT_AGAIN } from "../text_numbers.ts";
import { DIPOLE_GAIN, ISOTROPIC_VOLTS } from "./csv_levels.ts";
import { checkReadings, type FieldFormat, peakOf } from "./format.ts";

/** Angles in degrees, each with its attenuation in dB. */
export type Attenuations = [angle: number, db: number][];

const HEADING = /^"?(horizontal|vertical)(?:[\s,;"]+(\d+))?[\s,;"]*$/i;
const KEY = /^"?(frequency|gain)(?:\s*\((\w+)\))?"?[\s,;:=]+"?(.*?)[\s,;"]*$/i;

/** A beam that is tilted further, in degrees, is not one that a horizontal cut is taken through. */
const MOST_TILT = 30;

export const msi: FieldFormat = {
  name: "MSI",
  openEnded: true,
  matches: (opening) => opening.some((line) => HEADING.exec(line)?.[2]),
  parse(bytes, file) {
    const reader = new LineReader(bytes, file), notes: string[] = [], cuts = new Map<string, Attenuations>();
    let frequency: number | undefined, gain: number | undefined;
    for (let text; (text = reader.next()) !== undefined;) {
      const [, cut, count = 360] = HEADING.exec(text) ?? [], [, key = "", unit, value] = KEY.exec(text) ?? [];
      if (cut && cuts.has(cut.toUpperCase())) throw reader.refuse(`${cut} comes twice.`, "Keep one pattern a file.");
      if (cut) cuts.set(cut.toUpperCase(), readCut(reader, cut, Number(count), notes));
      else if (/^gain/i.test(key) && value) gain = gainOf(`${value} ${unit ?? ""}`.trim(), reader, notes);
      else if (key && value) frequency = frequencyOf(`${value} ${unit ?? ""}`.trim(), notes);
      else if (cuts.size && /^[-+]?\d/.test(text)) {
        throw reader.refuse("There are more rows than the cut's heading says.", "Correct its count.");
      }
    }

    const { HORIZONTAL: horizontal = [], VERTICAL: vertical = [] } = Object.fromEntries(cuts);
    if (!horizontal.length || !vertical.length) notes.push("It has one of the format's two cuts.");
    if (gain === undefined) notes.push("It states no GAIN, so its levels are relative.");
    const theta = 90 + tiltOf(horizontal, vertical), peak = gain ? ISOTROPIC_VOLTS * Math.sqrt(gain) : 1;
    const directions: Direction[] = [
      ...horizontal.map(([angle]) => directionOn({ theta }, -angle)),
      ...vertical.map(([angle]) => directionOn({ phi: 0 }, 90 + angle)),
    ];
    const values = Float64Array.from(
      [...horizontal, ...vertical].flatMap(([, db]) => [peak * 10 ** (-db / 20), 0, 0, 0]),
    );
    const field = {
      ...sphericalPoints(Float64Array.from(directions.flat())),
      values,
      phaseGroups: levelGroups(2 * directions.length),
      components: "total",
      ...gain && { unit: "gain" } as const,
    } as const;
    return { notes, sets: [{ frequency, points: directions.length, peak: peakOf(values, 4), field: () => field }] };
  },
};

function readCut(reader: LineReader, name: string, count: number, notes: string[]): Attenuations {
  checkReadings(count, reader.file, reader.line);
  if (count === 0) throw reader.refuse(`${name} has no rows.`, "Give them, or leave the line out.");

  const rows: Attenuations = [];
  while (rows.length < count) {
    const text = reader.next();
    if (text === "") continue;
    const bare = (text ?? "").replaceAll('"', "").replace(/[\s,;]+$/, "");
    const cells = bare.split(/[\s;]/.test(bare) ? /,?[\s;]+/ : ",").map((cell) => parseNumber(cell.replace(",", ".")));
    if (cells.length !== 2 || !cells.every(Number.isFinite)) {
      throw reader.refuse(
        `${name} should have ${count} rows of an angle and a level, and has ${rows.length}.`,
        EXPORT_AGAIN,
      );
    }
    rows.push(cells as [number, number]);
  }
  // A last row that stops early may have lost digits.
  const [last, before = 0] = rows.slice(-2).map(([, db]) => db).reverse();
  if (reader.unterminated && before > 9 && last < before / 5) {
    throw reader.refuse("The file is cut off in this row.", EXPORT_AGAIN);
  }

  if (rows.some(([, db]) => db > 0) || rows.every(([, db]) => db === 0)) {
    if (rows.every(([, db]) => db > -0.5)) return rows;
    throw reader.refuse(
      `${name} has numbers of both signs, and an attenuation is not negative.`,
      "Give dB below GAIN.",
    );
  }
  notes.push(`No number under ${name} is positive, so they are taken as levels and not as attenuations.`);
  return rows.map(([angle, db]) => [angle, -db]);
}

/** As a ratio to isotropic. The format's own unit is dBd. */
function gainOf(text: string, reader: LineReader, notes: string[]): number {
  const [, number, unit] = /^([-+]?[\d.,]+)[\s,;("]*(db[id]c?)?\)?$/i.exec(text) ?? [];
  const db = parseNumber(number?.replace(",", ".") ?? "");
  if (Number.isNaN(db)) {
    throw reader.refuse(`The gain ${quote(text)} is not a number of dBi or dBd.`, "Write it as 15 dBi.");
  }
  if (!unit) notes.push("GAIN has no unit, so it is in dBd, as the format has it. Add dBi if it is not.");
  return 10 ** (db / 10) * (/i/i.test(unit ?? "") ? 1 : DIPOLE_GAIN);
}

/** In Hz. The format's own unit is MHz. */
function frequencyOf(text: string, notes: string[]): number | undefined {
  const [, number = "", unit = "mhz"] = /^([\d.,]+)\s*([kmg]?hz)?$/i.exec(text) ?? [];
  const frequency = parseNumber(number.replace(",", ".")) * FREQUENCY_UNITS[unit.toLowerCase()];
  if (frequency > 0 && !/,\d{3}$/.test(number)) return Math.round(frequency);
  notes.push(`FREQUENCY ${quote(text)} is not plainly one frequency, and is not used.`);
  return undefined;
}

/** The vertical angle of the forward beam, from −30° to 30°, and its attenuation. */
export function forwardBeam(vertical: Attenuations): Attenuations[number] | undefined {
  const forward = vertical.map(([angle, db]): Attenuations[number] => [wrapDegrees(angle + 180) - 180, db])
    .filter(([angle]) => Math.abs(angle) <= MOST_TILT).sort(([a], [b]) => a - b);
  const least = forward.reduce((lowest, [, db]) => Math.min(lowest, db), Infinity);
  const tops = forward.filter(([, db]) => db === least);
  return tops[tops.length >> 1];
}

/** The horizontal cut of a tilted beam is mostly taken through that beam, which the level straight ahead shows. */
function tiltOf(horizontal: Attenuations, vertical: Attenuations): number {
  const [ahead, level] = [horizontal, vertical].map((cut) => cut.find(([angle]) => angle % 360 === 0)?.[1] ?? NaN);
  const [tilt, top] = forwardBeam(vertical) ?? [0, NaN];
  return Math.abs(ahead - top) < Math.abs(ahead - level) ? tilt : 0;
}
