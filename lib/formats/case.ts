import { dirname, isAbsolute, join, resolve } from "node:path";
import { DEGREE, wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { readInput, TYPED_FILE } from "../common/files.ts";
import { formatFrequency } from "../common/frequency.ts";
import {
  inMetres,
  type Length,
  parseAngle,
  parseFrequency,
  parseLength,
  parseLengthUnit,
  parseScalableLength,
} from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { type Complex, norm, unit, type Vector, vectorAt } from "../common/vector.ts";
import type { Case } from "../geometry/case.ts";
import type { Dipole, ScanSettings } from "../geometry/model.ts";
import type { BoxSpec, MeshSpec, Placement, PlatformSpec } from "../geometry/spec.ts";
import {
  type BoxTable,
  type CaseTables,
  checkTables,
  type Ohms,
  type PlatformTable,
  type Quantity,
  type SurfaceTable,
} from "./case_schema.ts";
import { parseToml, type TomlDocument } from "./case_toml.ts";
import { readMeshOrModel } from "./mesh/read.ts";
import { openingLines } from "./text.ts";

/** Where a value stands in the file, such as ["box", 0, "size"]. */
type Path = readonly (string | number)[];

/** Options of `readCase`. */
export interface CaseOptions extends RunOptions {
  /** In Hz, for a case that gives no frequency of its own. */
  defaultFrequencies?: number[];
}

/**
 * Reads a case file and the meshes that it names, whose paths are relative to it.
 *
 * @param file The path of the TOML file.
 * @param options Frequencies in Hz for a case that has none, and where warnings go.
 * @returns The case in SI units, with angles in degrees.
 * @example
 * ```ts
 * import { readCase } from "nearfar";
 *
 * const band = await readCase("band.toml", { onWarning: console.warn });
 * console.log(band.frequencies, band.scan.radius);
 * ```
 */
export async function readCase(file: string, options: CaseOptions = {}): Promise<Case> {
  const document = parseToml(await readInput(file, TYPED_FILE), file), tables = checkTables(document, file);
  const values = new Values(document, file, options);
  const frequencies = readFrequencies(tables, values, options.defaultFrequencies);
  if (tables.frequency !== undefined) values.wavelength = wavelength(frequencies[0]);
  if (!tables.platform && tables.box.length + tables.source.length === 0) {
    throw values.refuse(
      [],
      "The case holds no platform, box or source.",
      "Add a [box] round the antenna, and the [platform] that it is on.",
    );
  }
  const scan = readScan(tables.scan, values),
    sources = tables.source.map((table, i) => readSource(table, ["source", i], values));
  const boxes: BoxSpec[] = [];
  for (const [i, table] of tables.box.entries()) boxes.push(await readBox(table, ["box", i], values));
  const platform = tables.platform && await readPlatform(tables.platform, values);
  const ground = tables.ground && { z: values.length(["ground", "z"], tables.ground.z) };
  return { file, frequencies, platform, ground, boxes, sources, scan };
}

/** Whether a file is a case file, even one with mistakes in it. */
export function isCase(bytes: Uint8Array, name: string): boolean {
  return /\.toml$/i.test(name) ||
    openingLines(bytes, 200).some((line) => /^\s*\[\[?(platform|ground|box|source)\]/.test(line));
}

/** Parses the quantities of one file, and puts the key and its line into any message about them. */
class Values {
  /** In metres; absent in a case with `frequencies`. */
  wavelength?: number;

  constructor(readonly document: TomlDocument, readonly file: string, readonly run: RunOptions) {}

  refuse(path: Path, problem: string, remedy: string): InputError {
    return new InputError(problem, { file: this.file, line: this.document.lineOf(path), remedy });
  }

  parse<T>(path: Path, parser: (run: RunOptions) => T): T {
    const onWarning = (message: string): void =>
      this.run.onWarning?.(`${this.file}, line ${this.document.lineOf(path)}: ${message}`);
    try {
      return parser({ onWarning });
    } catch (error) {
      throw error instanceof InputError
        ? this.refuse(path, `\`${path.at(-1)}\`: ${error.problem}`, error.remedy)
        : error;
    }
  }

  length(path: Path, value: Quantity): number {
    return this.parse(path, (run) => parseLength(value, this.wavelength, run));
  }

  /** A positive length, which stays in wavelengths if it is written so. */
  size(path: Path, value: Quantity): Length {
    const size = this.parse(path, (run) => parseScalableLength(value, run));
    this.checkPositive(path, inMetres(size, 1));
    return size;
  }

  point(path: Path, values: Quantity[]): Vector {
    return vectorAt(values.map((value) => this.length(path, value)), 0);
  }

  angle(path: Path, value: Quantity): number {
    return this.parse(path, (run) => parseAngle(value, run));
  }

  checkPositive(path: Path, ...values: number[]): void {
    if (values.some((value) => value <= 0)) {
      throw this.refuse(path, `\`${path.at(-1)}\` is not positive.`, "Give a length above zero.");
    }
  }

  /** The path of a file that the case names, with either kind of slash. */
  async locate(path: Path, written: string): Promise<string> {
    const name = written.replaceAll("\\", "/"), located = isAbsolute(name) ? name : join(dirname(this.file), name);
    if (await Deno.stat(located).then(() => true, () => false)) return located;
    const fromWindows = /^[a-z]:\//i.test(name) && !isAbsolute(name);
    throw this.refuse(
      path,
      `There is no such file as ${fromWindows ? name : located}, which \`${path.at(-1)}\` names.`,
      `${fromWindows ? "That path is on a Windows drive." : "Check the path."} Write it relative to the case file.`,
    );
  }
}

function readFrequencies({ frequency, frequencies }: CaseTables, values: Values, defaults: number[] = []): number[] {
  const remedy = 'Start the file with either frequency = "3 GHz", or for a sweep frequencies = ["3 GHz", "3.5 GHz"].';
  if (frequency !== undefined && frequencies) {
    throw values.refuse(["frequencies"], "The case has both `frequency` and `frequencies`.", remedy);
  }
  const path = [frequencies ? "frequencies" : "frequency"];
  const hertz = (text: Quantity): number => values.parse(path, (run) => parseFrequency(text, run));
  const written = frequency === undefined ? frequencies ?? defaults : [frequency];
  const parsed = Array.isArray(written)
    ? written.map(hertz)
    : band(hertz(written.from), hertz(written.to), written.count);
  if (parsed.length === 0) throw values.refuse(path, "The case gives no `frequency`.", remedy);

  const sorted = parsed.toSorted((a, b) => a - b);
  const repeated = sorted.find((value, i) => value - sorted[i - 1] <= 1e-6 * value);
  if (repeated) {
    const problem = `\`frequencies\` has ${formatFrequency(repeated)} twice.`;
    throw values.refuse(path, problem, "Give each frequency once, and more than a part in a million from the next.");
  }
  return parsed;
}

/** Evenly spaced frequencies with both ends, to the nearest hertz. */
function band(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => Math.round(from + (to - from) * i / (count - 1)));
}

function readPlacement(table: SurfaceTable, at: Path, values: Values): Placement {
  const { rotation, offset, max_edge: edge } = table;
  return {
    rotation: rotation && vectorAt(rotation.map((angle) => values.angle([...at, "rotation"], angle)), 0),
    offset: offset && values.point([...at, "offset"], offset),
    maxEdge: edge === undefined ? undefined : values.size([...at, "max_edge"], edge),
    line: values.document.lineOf(at),
  };
}

async function readMeshSpec(
  table: SurfaceTable & { mesh: string; units: string },
  at: Path,
  values: Values,
): Promise<MeshSpec> {
  const units = values.parse([...at, "units"], () => parseLengthUnit(table.units));
  const scale = units * (table.scale ?? 1);
  const placement = readPlacement(table, at, values), file = await values.locate([...at, "mesh"], table.mesh);
  return {
    ...placement,
    file,
    scale,
    exclude: table.exclude,
    mesh: await readMeshOrModel(file, { ...values.run, units }),
  };
}

async function readPlatform(table: PlatformTable, values: Values): Promise<PlatformSpec> {
  const complex = (ohms: Ohms): Complex => {
    const value: Complex = typeof ohms === "number" ? [ohms, 0] : ohms;
    if (value[0] >= 0) return value;
    throw values.refuse(
      ["platform", "surface_impedance"],
      "`surface_impedance` has a negative resistance, so the skin would give out power.",
      "Write it as [resistance, reactance] in ohms, with a resistance of zero or more.",
    );
  };
  const given = table.surface_impedance;
  const surfaceImpedance = typeof given === "object" && !Array.isArray(given)
    ? Object.fromEntries(Object.entries(given).map(([name, ohms]) => [name, complex(ohms)]))
    : given === undefined
    ? undefined
    : complex(given);
  const { max_edge: edge } = table;
  if (typeof edge !== "object") {
    return { ...await readMeshSpec({ ...table, max_edge: edge }, ["platform"], values), surfaceImpedance };
  }
  const size = (value: Quantity): Length => values.size(["platform", "max_edge"], value);
  const grading = { near: size(edge.near), within: edge.within === undefined ? undefined : size(edge.within) };
  return { ...await readMeshSpec({ ...table, max_edge: edge.far }, ["platform"], values), grading, surfaceImpedance };
}

async function readBox(table: BoxTable, at: Path, values: Values): Promise<BoxSpec> {
  const { mesh, units, center, size, open } = table,
    remedy = "Give a box either `center` and `size`, or `mesh` and `units`.";
  const stray = (mesh ? ["center", "size"] as const : ["units", "scale", "exclude"] as const).find((key) =>
    key in table
  );
  if (stray) {
    const hint = stray === "units"
      ? ' `units` scales a mesh file alone: write other lengths with their unit, such as "60 mm".'
      : "";
    throw values.refuse(
      [...at, stray],
      `\`${stray}\` does not apply to a box ${mesh ? "with" : "without"} a \`mesh\`.`,
      remedy + hint,
    );
  }
  if (mesh && units) return { ...await readMeshSpec({ ...table, mesh, units }, at, values), open };
  if (!center || !size) {
    throw values.refuse(at, `\`${mesh ? "units" : center ? "size" : "center"}\` in [box] is missing.`, remedy);
  }
  const sides = values.point([...at, "size"], size);
  values.checkPositive([...at, "size"], ...sides);
  return { ...readPlacement(table, at, values), center: values.point([...at, "center"], center), size: sides, open };
}

function readScan(table: CaseTables["scan"], values: Values): ScanSettings {
  const scan: ScanSettings = {};
  if (table.radius !== undefined) {
    values.checkPositive(["scan", "radius"], scan.radius = values.length(["scan", "radius"], table.radius));
  }
  if (table.theta_max !== undefined) {
    scan.thetaMax = values.angle(["scan", "theta_max"], table.theta_max);
    if (scan.thetaMax <= 0 || scan.thetaMax > 180) {
      throw values.refuse(
        ["scan", "theta_max"],
        "`theta_max` is out of range.",
        "Give an angle above 0 and up to 180 degrees.",
      );
    }
  }
  if (table.probe !== undefined) {
    // A waveguide's name, such as "WR90" or "WR-3.4", has no folder and no extension of letters.
    const isFile = /[\\/]|\.[a-z]\w*$/i.test(table.probe);
    scan.probe = isFile ? resolve(dirname(values.file), table.probe.replaceAll("\\", "/")) : table.probe;
  }
  return scan;
}

function readSource(table: CaseTables["source"][number], at: Path, values: Values): Dipole {
  const moment = vectorAt(table.moment, 0), size = norm(moment);
  if (size === 0) {
    throw values.refuse([...at, "moment"], "`moment` is zero.", "Give the source a moment, such as [0, 0, 1e-3].");
  }
  const phase = DEGREE * values.angle([...at, "phase"], table.phase ?? 0);
  const position = values.point([...at, "position"], table.position);
  return {
    kind: table.kind,
    position,
    direction: unit(moment),
    amplitude: [size * Math.cos(phase), size * Math.sin(phase)],
  };
}
