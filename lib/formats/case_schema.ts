import { z } from "zod";
import { InputError } from "../common/errors.ts";
import { nearestWord } from "../common/nearest.ts";
import { SIDES } from "../geometry/shapes.ts";
import type { Backing } from "../geometry/spec.ts";
import type { TomlDocument } from "./case_toml.ts";
import { quote } from "./text.ts";

/** A number in SI, or text with a unit, which is parsed once the wavelength is known. */
export type Quantity = string | number;

/** A case file's tables, of the right shape but with their quantities still as written. */
export interface CaseTables {
  frequency?: Quantity;
  frequencies?: Quantity[] | { from: Quantity; to: Quantity; count: number };
  platform?: PlatformTable;
  material: MaterialTable[];
  wire: WireTable[];
  ground?: MediumTable & { z: Quantity };
  box: BoxTable[];
  scan: { radius?: Quantity; theta_max?: Quantity; probe?: string };
  source: SourceTable[];
}

/** A number, or numbers by frequency, as a table or as a list of pairs. */
export type Tabled = number | Record<string, number> | [Quantity, number][];

/** The keys of a medium. */
export interface MediumTable {
  permittivity?: Tabled;
  loss_tangent?: Tabled;
  conductivity?: Tabled;
  permeability?: Tabled;
  magnetic_loss_tangent?: Tabled;
}

/** A [[material]] table. */
export interface MaterialTable {
  parts?: string[];
  layers?: (MediumTable & { thickness: Quantity })[];
  backing?: Backing;
  outside?: number[];
  solid?: MediumTable;
  absorber?: boolean;
}

/** A [[wire]] table. */
export interface WireTable {
  points?: Quantity[][];
  parts?: string[];
  radius: Quantity;
}

/** A [[source]] table: a dipole, or a measured antenna if it has a `file`. */
export interface SourceTable {
  kind?: "electric" | "magnetic";
  position?: Quantity[];
  moment?: number[];
  phase?: Quantity;
  file?: string;
  name?: string;
  port?: string;
  rotation?: Quantity[];
  offset?: Quantity[];
}

/** The keys that [platform] and [box] share. */
export interface SurfaceTable {
  mesh?: string;
  units?: string;
  scale?: number;
  exclude?: string[];
  rotation?: Quantity[];
  offset?: Quantity[];
  max_edge?: Quantity;
}

/** The [platform] table. */
export interface PlatformTable extends Omit<SurfaceTable, "max_edge"> {
  mesh: string;
  units: string;
  max_edge?: Quantity | { near: Quantity; far: Quantity; within?: Quantity };
  remesh?: boolean;
  surface_impedance?: Ohms | Record<string, Ohms>;
  backing?: Backing | Record<string, Backing>;
}

/** A [box] table. */
export interface BoxTable extends SurfaceTable {
  center?: Quantity[];
  size?: Quantity[];
  open?: typeof SIDES[number];
}

/** A resistance, or a resistance and a reactance. */
export type Ohms = number | [number, number];

// Each schema's error text completes the sentence "It must be …".
const quantity = (example: string) =>
  z.union([z.string(), z.number()], { error: `a finite number or a quantity, such as ${example}` });
const three = <T extends z.ZodType>(item: T, example: string) => {
  const error = `a list of three values, with points for decimals, such as ${example}`;
  return z.array(item, { error }).length(3, { error });
};
const text = (example: string) => {
  const error = `text in quotes, such as ${example}`;
  return z.string({ error }).trim().min(1, { error });
};
const word = (value: unknown): unknown =>
  typeof value === "string" ? value.trim().toLowerCase().replace(/[−–]/, "-") : value;
const listOf = <T extends z.ZodType>(item: T) =>
  z.preprocess((value) => Array.isArray(value) ? value : [value], z.array(item));

const length = quantity('"30 mm"'), angle = quantity("30"), frequency = quantity('"3 GHz"');
const lengths = three(length, '[0.02, 0, "160 mm"]'), ohms = z.union([z.number(), z.tuple([z.number(), z.number()])]);

const PART_NAMES = { error: 'a list of part names, such as ["window"]' };
const partName = z.union([z.string(), z.int().transform(String)], PART_NAMES);
const someParts = listOf(partName).refine((names) => names.length > 0, PART_NAMES);

const SURFACE = {
  mesh: text('"platform.msh"'),
  units: text('"mm" or "m", since a mesh file does not say its unit'),
  scale: z.number({ error: "a positive number" }).positive({ error: "a positive number" }).optional(),
  exclude: listOf(partName).optional(),
  rotation: three(angle, "[0, 0, 90]").optional(),
  offset: lengths.optional(),
  max_edge: quantity('"0.125 lambda"').optional(),
};

const backing = z.preprocess(word, z.enum(["metal", "none"], { error: '"metal" or "none"' }));

const GRADED = z.strictObject({ near: length, far: length, within: length.optional() });

const tabled = (least: "above zero" | "of zero or more", example: number) => {
  const error = `a real number ${least}, such as ${example}, or a table of those by frequency, ` +
    `such as { "1 GHz" = ${example}, "2 GHz" = ${example} }`;
  const value = z.number().refine((number) => least === "above zero" ? number > 0 : number >= 0, { error });
  return z.union([value, z.record(z.string(), value), z.array(z.tuple([frequency, value]))], { error })
    .refine((given) => typeof given === "number" || Object.keys(given).length > 0, { error })
    .optional();
};

const MEDIUM = {
  permittivity: tabled("above zero", 6.5),
  loss_tangent: tabled("of zero or more", 0.02),
  conductivity: tabled("of zero or more", 0.5),
  permeability: tabled("above zero", 2),
  magnetic_loss_tangent: tabled("of zero or more", 0.5),
};

const LAYERS = { error: 'a list of layers, such as [{ permittivity = 6.5, thickness = "4 mm" }]' };
const LAYER = z.strictObject({ ...MEDIUM, thickness: quantity('"4 mm"') }, LAYERS);
const SOLID = z.strictObject(MEDIUM, { error: "a medium, such as { permittivity = 45, conductivity = 1.2 }" });
const POINTS = { error: 'a list of two points or more, such as [[0, 0, 0], [0, 0, "0.7 m"]]' };

const TABLES = {
  platform: z.strictObject({
    ...SURFACE,
    max_edge: z.union([length, GRADED], {
      error: 'a length, or { near = "0.1 lambda", far = "0.2 lambda" } with an optional `within`',
    }).optional(),
    remesh: z.boolean({ error: "true or false" }).optional(),
    surface_impedance: z.union([ohms, z.record(z.string(), ohms)], {
      error: "ohms as [real, imaginary], or a table of those by part name, such as { fin = [20, 5] }",
    }).optional(),
    backing: z.union([backing, z.record(z.string(), backing)], {
      error: '"metal" or "none", or a table of those by part name, such as { glass = "none" }',
    }).optional(),
  }, { error: "one table, headed [platform]" }),
  ground: z.strictObject({ z: quantity('0 or "-150 mm"'), ...MEDIUM }, {
    error: "one table, headed [ground], with z = 0",
  }),
  box: z.strictObject({
    center: lengths.optional(),
    size: lengths.optional(),
    open: z.preprocess(word, z.enum(SIDES, { error: `one of ${SIDES.map((side) => `"${side}"`).join(", ")}` }))
      .optional(),
    ...SURFACE,
    mesh: text('"box.obj"').optional(),
    units: SURFACE.units.optional(),
  }, { error: "a table, headed [box] or [[box]]" }),
  scan: z.strictObject({
    radius: length.optional(),
    theta_max: quantity("150").optional(),
    probe: text('"horn.cut" or "WR90"').optional(),
  }, { error: "one table, headed [scan]" }),
  source: z.strictObject({
    kind: z.preprocess(word, z.enum(["electric", "magnetic"], { error: '"electric" or "magnetic"' })).optional(),
    position: lengths.optional(),
    moment: three(z.number({ error: "a finite number, in A·m or V·m" }), "[0, 0, 1e-3]").optional(),
    phase: angle.optional(),
    file: text('"blade.source"').optional(),
    name: text('"roof"').optional(),
    port: z.preprocess((name) => Number.isInteger(name) ? String(name) : name, text('"H"')).optional(),
    rotation: SURFACE.rotation,
    offset: SURFACE.offset,
  }, { error: "a table, headed [[source]]" }),
  material: z.strictObject({
    parts: someParts.optional(),
    layers: listOf(LAYER).refine((layers) => layers.length > 0, LAYERS).optional(),
    backing: backing.optional(),
    outside: three(z.number({ error: "a finite number" }), "[0, 0, 1]").optional(),
    solid: SOLID.optional(),
    absorber: z.boolean({ error: "true or false" }).optional(),
  }, { error: "a table, headed [[material]]" }),
  wire: z.strictObject({
    points: z.array(lengths, POINTS).min(2, POINTS).optional(),
    parts: someParts.optional(),
    radius: quantity('"1 mm"'),
  }, { error: "a table, headed [[wire]]" }),
};

const MOST_FREQUENCIES = 100_000;
const BAND = 'a list, such as ["3 GHz", "3.5 GHz"], or a range, such as { from = "2 GHz", to = "3 GHz", count = 11 }';
const COUNT = { error: `a whole number from 2 to ${MOST_FREQUENCIES}` };
const RANGE = z.strictObject({
  from: frequency,
  to: frequency,
  count: z.number().refine((count) => Number.isInteger(count) && count >= 2 && count <= MOST_FREQUENCIES, COUNT),
});

const CASE = z.strictObject({
  frequency: frequency.optional(),
  frequencies: z.union([z.array(frequency), RANGE], { error: BAND }).optional(),
  platform: TABLES.platform.optional(),
  material: listOf(TABLES.material).default([]),
  wire: listOf(TABLES.wire).default([]),
  ground: TABLES.ground.optional(),
  box: listOf(TABLES.box).default([]),
  scan: TABLES.scan.default({}),
  source: listOf(TABLES.source).default([]),
});

/** The keys of each table, and under "" those at the top of the file. */
const KEYS = new Map(
  Object.entries({ "": CASE, frequencies: RANGE, max_edge: GRADED, ...TABLES, layers: LAYER, solid: SOLID }).map((
    [name, table],
  ) => [name, Object.keys(table.shape)]),
);

/** Checks the keys and the kinds of their values. */
export function checkTables({ data, lineOf }: TomlDocument, file: string): CaseTables {
  const result = CASE.safeParse(data, { reportInput: true });
  if (result.success) return result.data;
  // A misspelt key is also a missing one, and the spelling is the better clue.
  const issue = result.error.issues.find(({ code }) => code === "unrecognized_keys") ?? result.error.issues[0];
  const names = issue.path.filter((key) => typeof key === "string");
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys, table = names.at(-1) ?? "";
    throw new InputError(`Unknown key ${quote(key)}${table && ` in [${table}]`}.`, {
      file,
      line: lineOf([...issue.path, key]),
      remedy: suggestKey(key, table),
    });
  }
  const subject = `\`${names.at(-1)}\`${names.length > 1 ? ` in [${names[0]}]` : ""}`;
  const state = issue.input === undefined ? "is missing" : Number.isNaN(issue.input) ? "holds NaN" : "is not valid";
  throw new InputError(`${subject} ${state}.`, {
    file,
    line: lineOf(issue.path),
    remedy: `It must be ${issue.message}.`,
  });
}

function suggestKey(key: string, table: string): string {
  const known = KEYS.get(table)!, home = [...KEYS].find(([, keys]) => keys.includes(key))?.[0];
  const elsewhere = home === undefined
    ? ""
    : ` "${key}" belongs ${home ? `in [${home}]` : "at the top, before any table"}.`;
  return `Did you mean "${nearestWord(key, known)}"?${elsewhere} The keys here are ${known.join(", ")}.`;
}
