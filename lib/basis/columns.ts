import type { Model } from "../geometry/model.ts";
import { type Family, rwgFamily } from "../integrals/family.ts";

/** The number of RWG functions on all the boxes. Each gives two columns. */
export function boxUnknowns({ boxes }: Model): number {
  return boxes.reduce((sum, { rwg }) => sum + rwg.count, 0);
}

/** The boxes' functions in the order of the columns, each family with its first column. */
export function boxFamilies({ boxes }: Model): { family: Family; first: number }[] {
  let next = 0;
  return boxes.flatMap((box) => [rwgFamily(box, "electric"), rwgFamily(box, "magnetic")])
    .map((family) => ({ family, first: (next += family.count) - family.count }));
}
