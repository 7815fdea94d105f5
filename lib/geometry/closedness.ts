/** Whether a platform is closed and large, which decides its equation and its solver. */
import { norm } from "../common/vector.ts";
import { areaVector, triangleAt } from "./mesh.ts";
import type { Platform } from "./model.ts";

/** Above this many functions and square wavelengths, the skeleton costs so much that CFIE is taken wherever it can be. */
const LARGE = { functions: 100_000, area: 250 };

/** It counts as closed if no more than this share of its area is open sheets. */
export const OPEN_SHARE = 0.05;

const known = new WeakMap<Platform, { total: number; open: number }>();

/** The platform's area in square metres, and how much of that is not the skin of a closed, opaque body. */
export function areasOf(platform: Platform): { total: number; open: number } {
  return known.getOrInsertComputed(platform, ({ mesh, closed }) => {
    const sums = { total: 0, open: 0 };
    closed.forEach((isClosed, t) => {
      const area = norm(areaVector(triangleAt(mesh, t))) / 2;
      sums.total += area;
      if (!isClosed) sums.open += area;
    });
    return sums;
  });
}

/** Whether CFIE would apply to nearly all of the platform; and whether that is large at a wavelength in metres. */
export function closedness(platform: Platform, wavelength: number): "open" | "closed" | "large" {
  const { total, open } = areasOf(platform);
  if (platform.regions || open > OPEN_SHARE * total) return "open";
  return total > LARGE.area * wavelength ** 2 && platform.rwg.count > LARGE.functions ? "large" : "closed";
}
