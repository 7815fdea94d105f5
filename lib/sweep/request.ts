/** Where a field is wanted and what it is compared with, read and checked before it is computed. */
import { wavelength } from "../common/constants.ts";
import { parseLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { readField, readPoints } from "../formats/field/read.ts";
import { checkOutside } from "../geometry/clearance.ts";
import type { Model } from "../geometry/model.ts";
import { comparerWith } from "../pattern/compare.ts";
import type { Field, Points } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import { aboveGround } from "../pattern/ground.ts";

/** By default the far field on a 1° grid, with no reference. */
export interface RequestOptions {
  /** In degrees. */
  step?: number;
  /** The path of a file of points. Angles without a radius are far-field directions. */
  at?: string;
  /** For the near field on a sphere: in metres, or as text such as "5 lambda". */
  radius?: number | string;
  /** The path of a field to give the errors against. One that gives no radius is a far field. */
  reference?: string;
}

/** The points at which a model's field is wanted. Refuses any inside it, and leaves out those under its floor. */
export async function requestedPoints(options: RequestOptions, model: Model, run: RunOptions): Promise<Points> {
  const { step = 1, at } = options;
  const radius = options.radius === undefined ? undefined : parseLength(options.radius, wavelength(model.frequency));
  if (at === undefined) return outside(aboveGround(sphereGrid(step, radius), model.ground), model, run);
  return outside(aboveGround(farUnlessStated(await readPoints(at, { radius, ...run })), model.ground, run), model, run);
}

/** The reference for one port of a model. */
export async function readReference(
  path: string,
  model: Model,
  port: string | undefined,
  run: RunOptions,
): Promise<Field> {
  const reference = farUnlessStated(await readField(path, { frequency: model.frequency, defaultPort: port, ...run }));
  // This refuses a reference that is zero everywhere.
  comparerWith(reference);
  return outside(aboveGround(reference, model.ground, run), model, run);
}

function outside<P extends Points>(points: P, model: Model, run: RunOptions): P {
  if (points.zone === "near") checkOutside(model, points.positions, points.file, run);
  return points;
}

function farUnlessStated<P extends Points>(points: P): P {
  return points.zone === "unstated" ? { ...points, zone: "far" } : points;
}
