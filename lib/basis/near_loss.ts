/** The loss that a scan cannot vouch for: that of an antenna's reactive field, which no distant sample sees. */
import { wavelength } from "../common/constants.ts";
import { vectorAt } from "../common/vector.ts";
import { boundsOf } from "../geometry/mesh.ts";
import type { Model } from "../geometry/model.ts";
import { memberSpheres } from "../integrals/family.ts";
import { platformFamily } from "../scatter/currents.ts";

/** In wavelengths. A fit missed 30 % of the loss in glass 0.07 from a dipole, and 1 % at 0.14. */
const REACH = 0.1;

/** Makes a test of whether one of the platform's unknowns is that close to a box. */
export function besideBoxes(model: Model): (unknown: number) => boolean {
  const { centres, radii } = memberSpheres(platformFamily(model)), reach = REACH * wavelength(model.frequency);
  const boxes = model.boxes.map(({ mesh }) => boundsOf(mesh.vertices));
  return (n) =>
    radii[n] > 0 && boxes.some(({ min, max }) => {
      const gaps = vectorAt(centres, n).map((value, axis) => Math.max(0, min[axis] - value, value - max[axis]));
      return Math.hypot(...gaps) < reach;
    });
}
