import { InputError } from "../../common/errors.ts";
import { sphericalFrame } from "../../pattern/field.ts";
import { parseNumber, quote } from "../text.ts";
import { EXPORT_AGAIN, NumberList, NumberReader } from "../text_numbers.ts";
import { type Components, fromPolar, type Mount, mountAngles, mountFrame } from "./components.ts";
import { checkReadings, type FieldFile, type FieldFormat, type FieldSet } from "./format.ts";
import { mountSet, type SphericalReadings, sphericalSet } from "./sphere_sets.ts";

const BLOCK_START = /Data starts on next line:$/;
const MOUNTS = new Map<string, Mount>([["az/el", "poles-on-y"], ["el/az", "poles-on-x"]]);
const REMEDY = "Export a far field with both linear polarisations and Tau = 0, on a Th-Phi, Az/El or El/Az grid.";

/** NSI2000's listing of a far field: a report, and a block of angles, dB and phase for each polarisation. */
export const nsi: FieldFormat = {
  name: "NSI2000 text",
  matches: (opening) => opening.some((line) => BLOCK_START.test(line)),
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file), sets: FieldSet[] = [];
  const notes = new Set([
    "Levels are relative. The field's overall sign and its time factor, exp(+jωt), are unverified.",
  ]);
  let report = "", readings = 0;
  do {
    const text = readText(reader);
    if (/Coordinate system:/i.test(text)) report = text;
    if (!/^Far-field/im.test(report)) throw reader.refuse("This is not the listing of a far field.", REMEDY);
    const [first, second] = [readBlock(reader), (readText(reader), readBlock(reader))];
    checkReadings(readings += first.length / 2, file, reader.line);
    checkBlocks(reader, report, first, second);
    const angles = new Float64Array(first.length / 2), values = new Float64Array(first.length);
    for (let at = 0; at < first.length; at += 4) {
      angles.set(first.subarray(at, at + 2), at / 2);
      [first, second].forEach((rows, i) => values.set(fromPolar(10 ** (rows[at + 2] / 20), rows[at + 3]), at + 2 * i));
    }
    const frequency = beamFrequency(text, notes);
    sets.push(setOf(report, { frequency, angles, values, radius: "far" }, file, notes));
  } while (reader.upcoming() !== undefined);
  return { sets, notes: [...notes] };
}

function beamFrequency(text: string, notes: Set<string>): number | undefined {
  const table = text.split(/^Beam\s+Freq/m)[1] ?? "";
  const listed = [...table.matchAll(/^\d+\s+([\d.]+)\s+([GM])Hz/gm)]
    .map(([, value, prefix]) => parseNumber(`${value}e${prefix === "G" ? 9 : 6}`));
  if (new Set(listed).size <= 1) return listed[0] || undefined;
  notes.add("The beam table lists several frequencies, and does not say which the data are for.");
  return undefined;
}

function readText(reader: NumberReader): string {
  const lines: string[] = [];
  while (!BLOCK_START.test(lines.at(-1) ?? "")) {
    if (reader.upcoming() === undefined) throw reader.refuse("The file ends before a polarisation's block.", REMEDY);
    if (lines.push(reader.next()!.trim().slice(-300)) > 1000) {
      throw reader.refuse("No block starts here.", EXPORT_AGAIN);
    }
  }
  return lines.join("\n");
}

function readBlock(reader: NumberReader): Float64Array {
  const rows = new NumberList();
  do {
    rows.append(reader.numbers("a row of angles, level and phase", 4));
    checkReadings(rows.length / 4, reader.file, reader.line);
  } while (/^\s*[-+.\d]/.test(reader.upcoming() ?? ""));
  return rows.array;
}

function checkBlocks(reader: NumberReader, report: string, first: Float64Array, second: Float64Array): void {
  if (first.length !== second.length || first.some((angle, at) => at % 4 < 2 && angle !== second[at])) {
    throw reader.refuse("The blocks of the two polarisations do not have the same angles.", EXPORT_AGAIN);
  }
  const display = /Far-field display setup([^]*?)Coordinate system/i.exec(report)?.[1] ?? "";
  const [rows, columns] = [...display.matchAll(/#pts\s*=\s*(\d+)/g)].map(([, count]) => Number(count));
  // A single cut is listed under the same two counts.
  if (columns && ![rows * columns, rows, columns].includes(first.length / 4)) {
    throw reader.refuse(`A block has ${first.length / 4} rows, not the ${rows} × ${columns} announced.`, EXPORT_AGAIN);
  }
}

function setOf(report: string, readings: SphericalReadings, file: string, notes: Set<string>): FieldSet {
  const refuse = (problem: string): InputError => new InputError(problem, { file, remedy: REMEDY });
  const [, grid = "", basis = ""] =
    /Coordinate system:\s*([^;\n]*);\s*Polarization:\s*([^,\n]*)/i.exec(report.toLowerCase()) ?? [];
  const [, principal = "Linear", tau = "0"] = /Eprincipal:\s*(\w+)(?:,\s*Tau\s*=\s*(\S+))?/i.exec(report) ?? [];
  if (principal !== "Linear" || parseNumber(tau) !== 0) {
    throw refuse(`The principal polarisation is ${principal} with Tau = ${quote(tau)}, whose signs are not known.`);
  }
  const { angles } = readings, mount = MOUNTS.get(grid), polarisation = MOUNTS.get(basis.replace(/^l2\s*/, ""));
  const axes: Components["axes"] | undefined = /eth-eph/.test(basis)
    ? "theta-phi"
    : /^l(udwig)?[ -]?3/.test(basis)
    ? "ludwig-3"
    : undefined;
  if ((!mount && grid !== "th-phi") || (!axes && !polarisation)) {
    throw refuse(`The grid ${quote(grid)} with the polarisation ${quote(basis)} is not known.`);
  }
  if (!["th-phi l2 eth-eph", "az/el l2 az/el"].includes(`${grid} ${basis}`)) {
    notes.add(`The conventions of the grid ${quote(grid)} with the polarisation ${quote(basis)} are unverified.`);
  }
  if (mount && mount === polarisation) return mountSet(mount, readings);
  const components: Components = {
    axes: axes ?? ((i) => {
      const direction = mount
        ? mountFrame(mount, angles[2 * i], angles[2 * i + 1])[0]
        : sphericalFrame(angles[2 * i], angles[2 * i + 1])[0];
      const [, azimuth, elevation] = mountFrame(polarisation!, ...mountAngles(polarisation!, direction));
      return [azimuth, elevation];
    }),
  };
  return mount
    ? mountSet(mount, { ...readings, components })
    : sphericalSet({ ...readings, components, negativeTheta: "unsigned, with the pole" });
}
