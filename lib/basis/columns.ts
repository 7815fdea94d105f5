import { wavelength } from "../common/constants.ts";
import type { Model } from "../geometry/model.ts";
import { asDipoles, type Family, rwgFamily } from "../integrals/family.ts";
import { trianglesOf } from "../integrals/near/triangles.ts";

/** The number of RWG functions on all the boxes. Each gives two columns. */
export function boxUnknowns({ boxes }: Pick<Model, "boxes">): number {
  return boxes.reduce((sum, { rwg }) => sum + rwg.count, 0);
}

/** The boxes' functions in the order of the columns, each family with its first column. */
export function boxFamilies({ boxes }: Pick<Model, "boxes">): { family: Family; first: number }[] {
  let next = 0;
  return boxes.flatMap((box) => [rwgFamily(box, "electric"), rwgFamily(box, "magnetic")])
    .map((family) => ({ family, first: (next += family.count) - family.count }));
}

/** A box is coarse if its triangles' mean radius is above this many wavelengths, which is an edge of about 0.3. */
const COARSE = 0.18;

/**
 * A box family as it lights the platform. On coarse triangles, three points of current and three of charge no longer
 * obey continuity, and would radiate a field that no antenna can. Such a box is taken as the dipoles that its direct
 * field is computed from, which are true sources at any spacing.
 */
export function incidentForm(family: Family, { frequency }: Model): Family {
  const { radii } = trianglesOf(family.terms[0].surface!);
  const mean = radii.reduce((sum, radius) => sum + radius, 0) / radii.length;
  return mean > COARSE * wavelength(frequency) ? asDipoles(family) : family;
}
