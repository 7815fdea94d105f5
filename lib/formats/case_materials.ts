/** The `[[material]]` and `[[wire]]` tables of a case, and the media in them and in `[ground]`. */
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import { parseFrequency } from "../common/quantity.ts";
import { distance, vectorAt } from "../common/vector.ts";
import { type ByFrequency, type MediumSpec, valueAt } from "../geometry/medium.ts";
import type { Ground } from "../geometry/model.ts";
import type { Layer, MaterialSpec, WireSpec } from "../geometry/spec.ts";
import type { CaseTables, MaterialTable, MediumTable, Tabled, WireTable } from "./case_schema.ts";
import type { Path, Values } from "./case_values.ts";

/** Each key of a medium, with its name in a `MediumSpec`. */
const MEDIUM_KEYS = {
  permittivity: "permittivity",
  loss_tangent: "lossTangent",
  conductivity: "conductivity",
  permeability: "permeability",
  magnetic_loss_tangent: "magneticLossTangent",
} as const;

const MATERIAL_KINDS = ["layers", "solid", "absorber"] as const;

/** One [[material]] table. Its tables by frequency must cover `frequencies`. */
export function readMaterial(table: MaterialTable, at: Path, values: Values, frequencies: number[]): MaterialSpec {
  const { parts, layers, backing, solid, outside } = table;
  const kinds = MATERIAL_KINDS.filter((key) => table[key]);
  if (kinds.length !== 1) {
    throw values.refuse(
      [...at, ...kinds.slice(1)],
      kinds.length === 0
        ? "The [[material]] does not say what it is."
        : `The [[material]] has both \`${kinds[0]}\` and \`${kinds[1]}\`.`,
      "Give it one of `layers`, `solid` and `absorber = true`. Parts that no [[material]] names are metal.",
    );
  }
  for (const key of ["backing", "outside"] as const) {
    if (layers || !table[key]) continue;
    const problem = `\`${key}\` applies only to a material with \`layers\`.`;
    throw values.refuse([...at, key], problem, "Leave it out, or give the layers.");
  }

  const common = { parts, line: values.document.lineOf(at) };
  if (solid) return { ...common, solid: readMedium(solid, [...at, "solid"], values, frequencies) };
  if (!layers) return { ...common, absorber: true };

  const stack = layers.map((layer, i): Layer => {
    const path = [...at, "layers", i];
    const thickness = values.length([...path, "thickness"], layer.thickness);
    values.checkPositive([...path, "thickness"], thickness);
    return { ...readMedium(layer, path, values, frequencies), thickness };
  });
  return { ...common, layers: stack, backing, ...outside && { outside: vectorAt(outside, 0) } };
}

/** One [[wire]] table. */
export function readWire(table: WireTable, at: Path, values: Values): WireSpec {
  if (table.points && table.parts) {
    throw values.refuse(
      at,
      "The [[wire]] has both `points` and `parts`.",
      "Give the `points` that it runs through, or the `parts` of the platform's mesh whose line elements it follows.",
    );
  }

  const radius = values.length([...at, "radius"], table.radius);
  values.checkPositive([...at, "radius"], radius);

  const points = table.points?.map((point) => values.point([...at, "points"], point));
  if (points?.some((point, i) => i > 0 && distance(point, points[i - 1]) === 0)) {
    throw values.refuse([...at, "points"], "`points` has one point twice in a row.", "Leave one of the two out.");
  }
  return { points, parts: table.parts, radius, line: values.document.lineOf(at) };
}

/** The [ground] table, which is metal unless it gives a medium. */
export function readGround(table: NonNullable<CaseTables["ground"]>, values: Values, frequencies: number[]): Ground {
  const z = values.length(["ground", "z"], table.z);
  const isMetal = !Object.keys(MEDIUM_KEYS).some((key) => key in table);
  return isMetal ? { z } : { z, medium: readMedium(table, ["ground"], values, frequencies) };
}

function readMedium(table: MediumTable, at: Path, values: Values, frequencies: number[]): MediumSpec {
  if (table.permittivity === undefined && table.conductivity === undefined) {
    const remedy = "Give the relative `permittivity`, such as 6.5. A conductor needs only its `conductivity`, in S/m.";
    throw values.refuse(at, "The medium has no `permittivity`.", remedy);
  }
  if (table.loss_tangent && table.conductivity) {
    throw values.refuse(
      [...at, "conductivity"],
      "The medium has both `loss_tangent` and `conductivity`.",
      "Give one: data sheets state the same loss in both ways, and it would count twice.",
    );
  }

  const medium: MediumSpec = {};
  for (const [key, name] of Object.entries(MEDIUM_KEYS)) {
    const given = table[key as keyof MediumTable];
    if (given !== undefined) medium[name] = readByFrequency(given, [...at, key], values, frequencies);
  }
  return medium;
}

function readByFrequency(given: Tabled, at: Path, values: Values, frequencies: number[]): ByFrequency {
  if (typeof given === "number") return given;

  const rows = (Array.isArray(given) ? given : Object.entries(given))
    .map(([text, value]): [number, number] => [values.parse(at, (run) => parseFrequency(text, run)), value])
    .sort(([a], [b]) => a - b);
  const repeated = rows.find(([hertz], i) => i > 0 && sameFrequency(hertz, rows[i - 1][0]));
  if (repeated) {
    const problem = `\`${at.at(-1)}\` has ${formatFrequency(repeated[0])} twice.`;
    throw values.refuse(at, problem, "Give each frequency once.");
  }

  for (const frequency of frequencies) values.parse(at, () => valueAt(rows, frequency));
  return rows;
}
