/** What the checks of fits share: a case with its scan and its true far field, and the error of a fit to it. */
import { dirname, join, resolve } from "node:path";
import type { Basis } from "../lib/basis/basis.ts";
import { planSamples } from "../lib/plan/plan.ts";
import { reconstruct, type ReconstructOptions } from "../lib/fit/reconstruct.ts";
import type { Reconstruction } from "../lib/fit/result.ts";
import { readSamples } from "../lib/reading/scan.ts";
import { readField } from "../lib/formats/field/read.ts";
import { type Motion, movePoints } from "../lib/geometry/motion.ts";
import type { Surface } from "../lib/geometry/surface.ts";
import { compareFields, type CompareOptions, type Comparison } from "../lib/pattern/compare.ts";
import type { Field, Points } from "../lib/pattern/field.ts";
import { anglesOf } from "../lib/pattern/grid.ts";
import { selectPositions, thin } from "../lib/pattern/select.ts";
import type { Context } from "./check.ts";

export interface Measured {
  folder: string;
  basis: Basis;
  scan: Field;
  reference: Field;
}

/**
 * A case file under `cases/`, or "sphere" for the exact sphere. `data` is a subfolder with other fields for it, and
 * `prefix` begins their names.
 */
export async function measured(context: Context, name: string, data = ".", prefix = ""): Promise<Measured> {
  const file = name === "sphere"
    ? join(await context.sphere(3000), "case.toml")
    : resolve(context.shared, "cases", name.endsWith(".toml") ? name : join(name, "case.toml"));
  const basis = await context.basis(file), folder = join(dirname(file), data);
  const scan = await readSamples(join(folder, `${prefix}nearfield.csv`), { basis });
  const reference: Field = { ...await readField(join(folder, `${prefix}farfield.csv`)), zone: "far" };
  // Every other direction still resolves the patterns of the small cases.
  return { folder, basis, scan, reference: name.startsWith("reflector") ? reference : thin(reference, 6) };
}

/** A fit, and how its far field differs from the case's. */
export async function tryFit(
  { basis, reference }: Pick<Measured, "basis" | "reference">,
  samples: Field,
  options?: ReconstructOptions & CompareOptions,
): Promise<Comparison & { fit: Reconstruction }> {
  const fit = await reconstruct(basis, samples, options);
  return { ...compareFields(await fit.fieldAt(reference), reference, options), fit };
}

/** Throws unless just these faults were corrected. */
export function named({ corrections }: Reconstruction, expected: string[]): void {
  const found = Object.keys(corrections).sort();
  if (found.join() !== expected.join()) throw new Error(`The corrections are [${found}], not [${expected}]`);
}

/** A rigid motion changes no RWG coefficient, so the moved model needs no new solve. */
export function moved(basis: Basis, motion: Motion): Basis {
  const move = (surface: Surface): Surface => ({
    ...surface,
    mesh: { ...surface.mesh, vertices: movePoints(motion, surface.mesh.vertices) },
  });
  const { model } = basis;
  return { ...basis, model: { ...model, platform: move(model.platform!), boxes: model.boxes.map(move) } };
}

let onGrid: ReturnType<typeof tryFit> | undefined;

/** The fit to the measured reflector's 1,640 samples. It takes a minute, so the checks share it. */
export function reflectorOnGrid(reflector: Measured): ReturnType<typeof tryFit> {
  return onGrid ??= tryFit(reflector, thin(reflector.scan, 4.5, 9));
}

/** The readings of `scan` at some of its own points, in their order. */
export function readAt(scan: Field, points: Points): Field {
  const places = (of: Points): string[] => Array.from({ length: of.positions.length / 3 }, (_, i) => keyOf(of, i));
  const index = new Map(places(scan).map((place, i) => [place, i]));
  return selectPositions(scan, places(points).map((place) => index.get(place)!));
}

/** The readings of `scan` at the positions that the planner chooses among its own. */
export async function plannedPart(basis: Basis, scan: Field, count: number): Promise<Field> {
  return readAt(scan, (await planSamples(basis, { count, candidates: scan })).points);
}

function keyOf(points: Points, position: number): string {
  return anglesOf(points, position).map((angle) => angle.toFixed(3)).join();
}
