import { dirname, resolve } from "node:path";
import { wavelength } from "../common/constants.ts";
import { readInput, TYPED_FILE } from "../common/files.ts";
import { formatFrequency } from "../common/frequency.ts";
import { type Length, parseFrequency, parseLengthUnit } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import type { Complex } from "../common/vector.ts";
import type { Case } from "../geometry/case.ts";
import type { ScanSettings } from "../geometry/model.ts";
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
import { readGround, readMaterial, readWire } from "./case_materials.ts";
import { readSources } from "./case_sources.ts";
import { parseToml } from "./case_toml.ts";
import { type Path, Values } from "./case_values.ts";
import { readMeshOrModel } from "./mesh/read.ts";
import { openingLines } from "./text.ts";

/** Options of `readCase`. */
export interface CaseOptions extends RunOptions {
  /** In Hz, for a case that gives no frequency of its own. */
  defaultFrequencies?: number[];
}

/**
 * Reads a case file and the meshes and sources that it names, whose paths are relative to it.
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
  if (!tables.platform && tables.wire.length + tables.box.length + tables.source.length === 0) {
    throw values.refuse(
      [],
      "The case holds no platform, box or source.",
      "Add a [box] round the antenna, and the [platform] that it is on.",
    );
  }
  if (!tables.platform && tables.material.length > 0) {
    throw values.refuse(
      ["material"],
      "The case has a [[material]], but no [platform].",
      "Add the mesh that it is for.",
    );
  }

  const materials = tables.material.map((table, i) => readMaterial(table, ["material", i], values, frequencies));
  const wires = tables.wire.map((table, i) => readWire(table, ["wire", i], values));
  const ground = tables.ground && readGround(tables.ground, values, frequencies);
  const scan = readScan(tables.scan, values);
  const { sources, antennas } = await readSources(tables.source, values);
  const boxes: BoxSpec[] = [];
  for (const [i, table] of tables.box.entries()) boxes.push(await readBox(table, ["box", i], values));
  const platform = tables.platform && await readPlatform(tables.platform, values);
  if (materials.length > 0) platform!.materials = materials;

  const spec: Case = { file, frequencies, platform, ground, boxes, sources, scan };
  if (wires.length > 0) spec.wires = wires;
  if (antennas.length > 0) spec.antennas = antennas;
  return spec;
}

/** Whether a file is a case file, even one with mistakes in it. */
export function isCase(bytes: Uint8Array, name: string): boolean {
  return /\.toml$/i.test(name) ||
    openingLines(bytes, 200).some((line) => /^\s*\[\[?(platform|ground|box|source|material|wire)\]/.test(line));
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
  const { max_edge: edge } = table;
  return {
    ...values.motion(at, table),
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
  const { max_edge: edge, backing, remesh } = table;
  if (typeof edge !== "object") {
    const spec = await readMeshSpec({ ...table, max_edge: edge }, ["platform"], values);
    return { ...spec, remesh, surfaceImpedance, backing };
  }
  const size = (value: Quantity): Length => values.size(["platform", "max_edge"], value);
  const grading = { near: size(edge.near), within: edge.within === undefined ? undefined : size(edge.within) };
  return {
    ...await readMeshSpec({ ...table, max_edge: edge.far }, ["platform"], values),
    grading,
    remesh,
    surfaceImpedance,
    backing,
  };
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
