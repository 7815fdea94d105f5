import { vectorAt } from "../../common/vector.ts";
import { decibels, radiatedPower } from "../../pattern/directivity.ts";
import { parseNumber, quote } from "../text.ts";
import { EXPORT_AGAIN, NumberList, NumberReader, splitNumbers } from "../text_numbers.ts";
import { fromPolar } from "./components.ts";
import { levelOf, powersComment, statedPowers } from "./feko_power.ts";
import { checkReadings, type FieldFile, type FieldFormat, type FieldSet, peakOf } from "./format.ts";
import { frameOf, inGlobalFrame, type OwnFrame } from "./own_frame.ts";
import { portLabel, splitPortLabel } from "./port_label.ts";
import { freeSet, nearPoints, takeColumns } from "./sets.ts";
import { RADIAL_LEFT_OUT, sphericalSet, uvSet } from "./sphere_sets.ts";
import { isEven, tabulateFar, warnOfRepeats, withSeam, withSignedCuts } from "./tabulate.ts";
import { provenanceLines } from "../../common/provenance.ts";
import { type FieldWriter, scientific, withoutReadings } from "./writer.ts";

/** The columns of each kind of block: its coordinates, and its components. */
const SYSTEMS = {
  spherical: [["theta", "phi", "radius"], ["etheta", "ephi", "er"]],
  far: [["theta", "phi"], ["etheta", "ephi"]],
  uv: [["u", "v"], ["etheta", "ephi"]],
  cartesian: [["x", "y", "z"], ["ex", "ey", "ez"]],
  cylindrical: [["rho", "phi", "z"], ["erho", "ephi", "ez"]],
};
type System = keyof typeof SYSTEMS;

const GLOBAL_FRAME = { "origin": "0,0,0", "u-vector": "1,0,0", "v-vector": "0,1,0" };

/** Comments and the file's own header are passed over, but for the comment that holds what Feko has no key for. */
const PASSED_OVER = /^\s*(\*\*(?! nearfar: )|##)/;
const HEADER_LINE = /^\s*(#|\*\*)/;

/** Feko's far and near fields: `#` keys and quoted column names before the rows of each frequency. */
export const feko: FieldFormat = {
  name: "Feko .ffe and .efe",
  matches: (opening) => opening.some((line) => /^##\s*File Type:.*field/i.test(line)),
  fixesTime: true,
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file, PASSED_OVER), sets: FieldSet[] = [], notes = new Set<string>();
  let readings = 0;
  do {
    const { keys, names } = readHeader(reader);
    const frequency = keys.has("frequency") ? parseNumber(keys.get("frequency")!) : undefined;
    if (frequency !== undefined && !(frequency > 0)) throw reader.refuse("The frequency is not valid.", EXPORT_AGAIN);
    const frame = readFrame(keys, reader);
    const { system, coordinates, parts } = findColumns(reader, names);
    const counts = [...keys].filter(([key]) => /^no\. of .* samples$/.test(key));
    const announced = counts.reduce((product, [key, count]) => product * reader.count(parseNumber(count), key), 1);
    // The counts of a boundary are those of the solid grid whose faces it is.
    const counted = counts.length > 0 && !/boundary/i.test(keys.get("coordinate system") ?? "");
    if (counted) checkReadings(readings + announced * parts.length / 2, file, reader.line);

    const places = new NumberList(), values = new NumberList();
    let strongest = { row: [] as number[], level: -1 };
    do {
      const row = reader.numbers("a row of the field", names.length);
      const level = parts.reduce((sum, column) => sum + row[column] ** 2, 0);
      if (level > strongest.level) strongest = { row, level };
      for (const column of coordinates) places.push(row[column]);
      for (const column of parts) values.push(row[column]);
      checkReadings(readings += parts.length / 2, file, reader.line);
    } while (reader.upcoming()?.trimStart().startsWith("#") === false);
    const found = places.length / coordinates.length;
    if (counted && found !== announced) {
      throw reader.refuse(`The block has ${found} rows, but its header announces ${announced}.`, EXPORT_AGAIN);
    }

    const { port, rest: comment } = splitPortLabel(keys.get("nearfar") ?? "");
    const powers = statedPowers(names, strongest.row, strongest.level, comment);
    sets.push(
      inGlobalFrame({ ...blockSet(system, places.array, values.array, frequency, file, notes), port, powers }, frame),
    );
  } while (reader.upcoming() !== undefined);
  return { sets, notes: [...notes] };
}

function readFrame(keys: Map<string, string>, reader: NumberReader): OwnFrame {
  const [origin, u, v] = Object.entries(GLOBAL_FRAME)
    .map(([key, usual]) => Float64Array.from(splitNumbers((keys.get(key) ?? usual).replace(/[()]/g, ""))));
  const frame = [origin, u, v].every(({ length }) => length === 3) &&
    frameOf(vectorAt(origin, 0), vectorAt(u, 0), vectorAt(v, 0));
  if (frame) return frame;
  throw reader.refuse("The block's Origin, U-Vector and V-Vector do not make a frame.", EXPORT_AGAIN);
}

function readHeader(reader: NumberReader): { keys: Map<string, string>; names: string[] } {
  const keys = new Map<string, string>();
  let names: string[] = [];
  do {
    const line = reader.text("a block's header"), colon = line.indexOf(":");
    if (!HEADER_LINE.test(line)) throw reader.refuse(`Expected a block's header, not ${quote(line)}.`, EXPORT_AGAIN);
    if (!/^#\s*"/.test(line)) {
      keys.set(line.slice(0, colon).replace(HEADER_LINE, "").trim().toLowerCase(), line.slice(colon + 1).trim());
    } else if (!names.length) names = [...line.matchAll(/"([^"]*)"/g)].map(([, name]) => name.trim().toLowerCase());
  } while (HEADER_LINE.test(reader.upcoming() ?? ""));
  return { keys, names };
}

function findColumns(
  reader: NumberReader,
  names: string[],
): { system: System; coordinates: number[]; parts: number[] } {
  for (const [system, [axes, components]] of Object.entries(SYSTEMS)) {
    const coordinates = axes.map((axis) => names.indexOf(axis));
    const parts = components.flatMap((name) => [names.indexOf(`re(${name})`), names.indexOf(`im(${name})`)]);
    if (system === "far" && names.includes("radius")) continue;
    if (![...coordinates, ...parts].includes(-1)) return { system: system as System, coordinates, parts };
  }
  throw reader.refuse(
    "The block's columns are not those of an electric field.",
    "Export a far field, or an electric near field in spherical, Cartesian or z-axis cylindrical coordinates.",
  );
}

function blockSet(
  system: System,
  places: Float64Array,
  values: Float64Array,
  frequency: number | undefined,
  file: string,
  notes: Set<string>,
): FieldSet {
  if (system === "far") return sphericalSet({ frequency, angles: places, values, radius: "far" });
  if (system === "uv") return uvSet({ frequency, angles: places, values, radius: "far" }, file, notes);
  if (system === "spherical") {
    notes.add(RADIAL_LEFT_OUT);
    const [angles, radius] = [takeColumns(places, 3, 0, 2), takeColumns(places, 3, 2, 1)];
    return {
      ...sphericalSet({ frequency, angles, radius, values: takeColumns(values, 6, 0, 4) }),
      peak: peakOf(values, 6),
    };
  }
  const polarisations = new Float64Array(3 * places.length);
  for (let at = 0; at < places.length; at += 3) {
    const [cos, sin] = fromPolar(1, system === "cylindrical" ? places[at + 1] : 0);
    if (system === "cylindrical") places.set(fromPolar(places[at], places[at + 1]), at);
    polarisations.set([cos, sin, 0, -sin, cos, 0, 0, 0, 1], 3 * at);
  }
  return freeSet(nearPoints(places, polarisations), { frequency, values });
}

/** A far field in volts, θ fastest. It has columns of dB only if a power is known. */
export const ffeWriter: FieldWriter = {
  unlabelledSets: true,
  statesPower: true,
  namesPorts: "all",
  check: (points, file) => void tabulateFar(withoutReadings(points), file),
  *lines(fields, file, { keepPoints, onWarning }) {
    yield* ["##File Type: Far field", "##File Format: 4", "##Source: nearfar"];
    yield* provenanceLines().map((line) => `** ${line}`);
    if (fields.some(({ frequency }) => frequency === undefined)) {
      onWarning?.(`${file}: The frequency is not known, and Feko needs it. Give it with the option \`frequency\`.`);
    }
    for (const source of fields) {
      const open = withSignedCuts(tabulateFar(source, file)),
        table = open.hasSeam || !keepPoints ? withSeam(open) : open;
      const { field, thetas, phis, wholeSphere, at } = table;
      warnOfRepeats(table, file, { onWarning });
      if (!isEven(thetas) || !isEven(phis)) {
        onWarning?.(`${file}: The steps are uneven, which other programs may not expect.`);
      }
      const level = levelOf(source.powers, source.power ?? (wholeSphere ? radiatedPower(field) : undefined));
      const comment = powersComment(source.powers) + portLabel(source.port);
      yield "";
      if (field.frequency !== undefined) yield `#Frequency: ${scientific(field.frequency)}`;
      yield "#Coordinate System: Spherical";
      if (comment) yield `** nearfar: Far field${comment}`;
      yield `#No. of Theta Samples: ${thetas.length}`;
      yield `#No. of Phi Samples: ${phis.length}`;
      yield `#Result Type: ${level?.name ?? "Far Field Values"}`;
      yield "#No. of Header Lines: 1";
      const levels = level ? ["Theta", "Phi", "Total"].map((name) => `${level.name}(${name})`) : [];
      const names = ["Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)", ...levels];
      yield `#${names.map((name) => `"${name}"`.padStart(17)).join(" ")}`;
      for (const [column, phi] of phis.entries()) {
        for (const [row, theta] of thetas.entries()) {
          const parts = at(row, column), first = parts[0] ** 2 + parts[1] ** 2, second = parts[2] ** 2 + parts[3] ** 2;
          const squares = [first, second, first + second];
          yield scientific(
            theta,
            phi,
            ...parts,
            ...level ? squares.map((square) => decibels(level.scale * square)) : [],
          );
        }
      }
    }
  },
};
