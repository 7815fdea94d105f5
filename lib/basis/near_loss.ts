/** The loss that a scan cannot vouch for: that of an antenna's reactive field, which no distant sample sees. */
import { magnitude } from "../common/complex.ts";
import { wavelength } from "../common/constants.ts";
import { vectorAt } from "../common/vector.ts";
import { exactResponse, type Material } from "../geometry/material.ts";
import { indexOf, mediumAt } from "../geometry/medium.ts";
import { type Bounds, boundsOf, triangleAt } from "../geometry/mesh.ts";
import type { Model } from "../geometry/model.ts";
import { scatteringOf } from "../geometry/slab.ts";
import { memberSpheres } from "../integrals/family.ts";
import { platformFamily } from "../scatter/currents.ts";

/** In wavelengths. A fit missed 30 % of the loss in glass 0.07 from a dipole, and 1 % at 0.14. */
const REACH = 0.1;

/** In wavelengths. The loss grows as the inverse cube of the gap: at 0.025 from a dipole, a fit found a seventh of it. */
const TOUCHING = 0.05;

/** A surface is lossy if it takes over this share of the power of a wave with this sin²θ. Paint and metals take less. */
const SLIGHT = 1e-3, SLANT = 0.75;

/** Makes a test of whether one of the platform's unknowns is that close to a box. */
export function besideBoxes(model: Model): (unknown: number) => boolean {
  const { centres, radii } = memberSpheres(platformFamily(model)), reach = REACH * wavelength(model.frequency);
  const boxes = model.boxes.map(({ mesh }) => boundsOf(mesh.vertices));
  return (n) =>
    radii[n] > 0 &&
    boxes.some((box) => gapBetween(box, { min: vectorAt(centres, n), max: vectorAt(centres, n) }) < reach);
}

/** Whether a box is so close to a lossy material that the antenna's near field may heat that by any amount. */
export function touchesLoss({ platform, boxes, frequency }: Model): boolean {
  if (!platform?.materials) return false;
  const { mesh, materials } = platform, lossy = materials.map((material) => isLossy(material, frequency));
  const reach = TOUCHING * wavelength(frequency), bounds = boxes.map((box) => boundsOf(box.mesh.vertices));

  return mesh.parts.some((part, t) => {
    if (!lossy[part]) return false;
    const own = boundsOf(triangleAt(mesh, t).flat());
    return bounds.some((box) => gapBetween(own, box) < reach);
  });
}

function gapBetween(a: Bounds, b: Bounds): number {
  return Math.hypot(...a.min.map((_, axis) => Math.max(0, a.min[axis] - b.max[axis], b.min[axis] - a.max[axis])));
}

function isLossy(material: Material, frequency: number): boolean {
  if (material.kind === "metal") return false;
  if (material.kind === "solid") return indexOf(mediumAt(material.medium!, frequency))[1] !== 0;

  const [reflected, , passed] = scatteringOf(exactResponse(material, frequency), "TM", SLANT);
  return 1 - magnitude(reflected) ** 2 - magnitude(passed) ** 2 > SLIGHT;
}
