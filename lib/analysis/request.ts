/** Where fields are wanted and what they are compared with, read and checked before they are computed. */
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { parseLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { chooseSet } from "../formats/field/choose.ts";
import { describeField, readFields, readPoints } from "../formats/field/read.ts";
import { canHoldAll, checkFieldFormat } from "../formats/field/write.ts";
import { checkMayBeFar } from "../formats/field/zone.ts";
import { checkOutside } from "../geometry/clearance.ts";
import type { Ground, Model } from "../geometry/model.ts";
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
  /** The path that the fields will be written to. Its format must be able to hold them. */
  output?: string;
}

/** One field that is to be computed. */
export interface RequestedSet {
  /** In Hz. */
  frequency?: number;
  port?: string;
  /** Points inside it are refused, and those under its floor are left out. */
  model?: Model;
  /** The floor of a field that has no model. */
  ground?: Ground;
}

/** What is asked of one field. */
export interface Request {
  points: Points;
  reference?: Field;
}

/** The points and the reference of each set. Each file is read once, and sets with the same points share them. */
export async function readRequests(options: RequestOptions, sets: RequestedSet[], run: RunOptions): Promise<Request[]> {
  const { output, reference } = options;
  if (output !== undefined && !canHoldAll(output, sets)) {
    throw new InputError("This format cannot tell the fields' frequencies and ports apart.", {
      file: output,
      remedy: "Write a .csv file, or choose one port.",
    });
  }
  const references = reference === undefined ? [] : await readReferences(reference, sets, run);
  const byRadius = new Map<number | undefined, Points>(), requests: Request[] = [];
  for (const [i, { frequency, model, ground = model?.ground }] of sets.entries()) {
    const radius = options.radius === undefined
      ? undefined
      : parseLength(options.radius, frequency && wavelength(frequency));
    if (!byRadius.has(radius)) {
      const points = await requestedPoints({ ...options, radius }, run);
      // A grid is cut at the floor as a matter of course, but a user's own points are not.
      byRadius.set(radius, aboveGround(points, ground, options.at === undefined ? {} : run));
      if (output !== undefined) checkFieldFormat(output, byRadius.get(radius));
    }
    requests.push({ points: outside(byRadius.get(radius)!, model, run), reference: references[i] });
  }
  return requests;
}

/** The points that the options ask for. `radius` is in metres. */
export async function requestedPoints(
  { step = 1, at, radius }: Pick<RequestOptions, "step" | "at"> & { radius?: number },
  run: RunOptions,
): Promise<Points> {
  return at === undefined ? sphereGrid(step, radius) : farUnlessStated(await readPoints(at, { radius, ...run }));
}

/** The reference for each set, by its frequency and port. One that is zero everywhere is refused. */
export async function readReferences(path: string, sets: RequestedSet[], run: RunOptions): Promise<Field[]> {
  const frequencies = new Set(sets.map(({ frequency }) => frequency));
  if (frequencies.size > 1 && (await describeField(path)).frequencies.length === 0) {
    throw new InputError("The reference states no frequency, and there are several to judge.", {
      file: path,
      remedy: "Give it a column frequency_hz, or choose one frequency.",
    });
  }
  const all = await readFields(path, { frequency: frequencies.size > 1 ? undefined : sets[0].frequency, ...run });
  return sets.map(({ frequency, port, model, ground = model?.ground }) => {
    const read = chooseSet(all, path, { frequency, defaultPort: port, ...run }), reference = farUnlessStated(read);
    checkMayBeFar(read);
    comparerWith(reference);
    return outside(aboveGround(reference, ground, run), model, run);
  });
}

function outside<P extends Points>(points: P, model: Model | undefined, run: RunOptions): P {
  if (model && points.zone === "near") checkOutside(model, points.positions, points.file ?? "The radius", run);
  return points;
}

function farUnlessStated<P extends Points>(points: P): P {
  return points.zone === "unstated" ? { ...points, zone: "far" } : points;
}
