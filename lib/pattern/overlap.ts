/** Comparing two files, which need not cover the same points. */
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { checkComparable, compareFields, type CompareOptions, type Comparison, withoutFactor } from "./compare.ts";
import type { Field } from "./field.ts";
import { detectGrid } from "./grid.ts";
import { interpolate, reachedPositions } from "./interpolate.ts";
import { selectPositions, withinCone } from "./select.ts";

/** How to compare fields where they overlap. */
export interface OverlapOptions extends CompareOptions, RunOptions {
  /** In degrees; the reference's points beyond this θ are left out. */
  thetaMax?: number;
}

/** A comparison, with the two fields just as they were compared. */
export interface Overlap {
  /** The errors. */
  comparison: Comparison;
  /** At its own points, and without the factor of a relative comparison. */
  field: Field;
  /** At the points where the errors are taken. */
  reference: Field;
}

/**
 * Compares two fields wherever both are known, as the command `compare` does.
 *
 * @param field The field to judge.
 * @param reference Errors are taken at its points. A warning says if the field does not reach them all.
 * @param options `relative` removes a difference of level and phase, and `thetaMax` is in degrees.
 * @example
 * ```ts
 * import { compareOverlap, readField } from "nearfar";
 *
 * const [scan, full] = [await readField("scan.csv"), await readField("full-scan.csv")];
 * console.log(compareOverlap(scan, full, { thetaMax: 90 }).comparison.total);
 * ```
 */
export function compareOverlap(field: Field, reference: Field, options: OverlapOptions = {}): Overlap {
  const part = comparablePart(field, withinCone(reference, options.thetaMax), options);
  if (part.positions.length !== field.positions.length) warnOfFewCuts(field, options);
  const comparison = compareFields(field, part, options);
  const values = comparison.factor ? withoutFactor(field.values, comparison.factor) : field.values;
  return { comparison, field: { ...field, values }, reference: part };
}

/** Warns of a field that is about to be interpolated, if it is a few cuts and not a grid that resolves φ. */
export function warnOfFewCuts(field: Field, { onWarning }: RunOptions): void {
  const grid = detectGrid(field);
  if (!grid || grid.phis.length < 3 || grid.phiStep < Math.max(45, 3 * grid.thetaStep)) return;
  onWarning?.(
    `${field.file ?? "The field"} has only ${grid.phis.length} values of φ. ` +
      "Between them it is right only if the pattern varies as slowly with φ as a round antenna's on the z axis.",
  );
}

/**
 * The reference at the points where `compareFields` can use it: those of its own that the field reaches, or, for a
 * field that is on no grid, those of the field that it reaches. Anything less than all its own points is warned of.
 */
function comparablePart(field: Field, reference: Field, { onWarning }: RunOptions = {}): Field {
  checkComparable(field, reference);
  if ((field.zone === "near") !== (reference.zone === "near")) {
    const bare = field.zone === "near" ? reference.file ?? "The reference" : field.file ?? "The field";
    onWarning?.(`${bare} gives no radius, and is taken as a near field on the same sphere as the other.`);
  }
  const count = reference.positions.length / 3, own = reachedPositions(field, reference);
  if (own.length === count) return reference;
  const others = own.length > 0 && detectGrid(field) ? [] : reachedPositions(reference, field);
  const problem = `The field reaches ${own.length} of the reference's ${count} points`;
  if (others.length > own.length) {
    onWarning?.(`${problem}, so the reference is interpolated, and the errors are at ${others.length} of the field's.`);
    return { ...interpolate(reference, selectPositions(field, others)), file: reference.file };
  }
  if (own.length === 0) {
    throw new InputError(`${problem}, and the reference none of the field's.`, {
      file: reference.file,
      remedy: "Convert the field to .sph, and convert that to the reference's points.",
    });
  }
  onWarning?.(`${problem}, and the errors are at those alone.`);
  return selectPositions(reference, own);
}
