/** Where fields are wanted and what they are compared with, read and checked before they are computed. */
import { checkHoldsFloor } from "../analysis/write.ts";
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { parseLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { chooseSet } from "../formats/field/choose.ts";
import type { FileLayout } from "../formats/field/layout.ts";
import { describeField, readFields, readPoints } from "../formats/field/read.ts";
import { canHoldAll, checkFieldFormat } from "../formats/field/write.ts";
import { checkMayBeFar } from "../formats/field/zone.ts";
import { checkOutside } from "../geometry/clearance.ts";
import type { Ground, Model } from "../geometry/model.ts";
import { comparerWith } from "../pattern/compare.ts";
import type { Field, Points } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import { aboveGround } from "../pattern/ground.ts";
import type { JobSettings } from "./job.ts";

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

/** Where each set's field is wanted: by default the far field on a 1° grid. Sets with the same points share them. */
export async function requestedPoints(settings: JobSettings, sets: RequestedSet[], run: RunOptions): Promise<Points[]> {
  const { step = 1, at, output } = settings;
  if (output !== undefined && !canHoldAll(output, sets)) {
    throw new InputError("This format cannot tell the fields' frequencies and ports apart.", {
      file: output,
      remedy: "Write a .csv file, or choose one port.",
    });
  }

  const byRadius = new Map<number | undefined, Points>(), all: Points[] = [];
  for (const { frequency, model, ground = model?.ground } of sets) {
    const radius = settings.radius === undefined
      ? undefined
      : parseLength(settings.radius, frequency && wavelength(frequency));
    if (!byRadius.has(radius)) {
      const points = at === undefined
        ? sphereGrid(step, radius)
        : farUnlessStated(await readPoints(at, { radius, ...run }));
      // A grid is cut at the floor as a matter of course, but a user's own points are not.
      byRadius.set(radius, aboveGround(points, ground, at === undefined ? {} : run));
      if (output !== undefined && ground) checkHoldsFloor(output);
      if (output !== undefined) checkFieldFormat(output, byRadius.get(radius));
    }
    all.push(outside(byRadius.get(radius)!, model, run));
  }
  return all;
}

/** The reference for each set, by its frequency and port. One that is zero everywhere is refused. */
export async function readReferences(
  path: string,
  layout: FileLayout,
  sets: RequestedSet[],
  run: RunOptions,
): Promise<Field[]> {
  const frequencies = new Set(sets.map(({ frequency }) => frequency));
  if (frequencies.size > 1 && (await describeField(path, layout)).frequencies.length === 0) {
    throw new InputError("The reference states no frequency, and there are several to judge.", {
      file: path,
      remedy: "Give it a column frequency_hz, or choose one frequency.",
    });
  }
  const frequency = frequencies.size > 1 ? undefined : sets[0].frequency;
  const all = await readFields(path, { frequency, ...layout, ...run });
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
