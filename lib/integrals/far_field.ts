/** The far field of many point currents in many directions, without a term for every pair. */
import type { Watch } from "../common/stages.ts";
import { add, dot, norm, scale, vectorAt } from "../common/vector.ts";
import { Matrix } from "../linalg/matrix.ts";
import { exactSteps } from "../pattern/band_limit.ts";
import { directionAngles, type Field, sphericalFrame } from "../pattern/field.ts";
import { detectGrid } from "../pattern/grid.ts";
import { gridInterpolator } from "../pattern/interpolate.ts";
import { Patchwork, type Sphere, sphereOf } from "../pattern/patchwork.ts";
import { gather } from "../pattern/select.ts";
import type { Integrator, Radiation } from "./integrator.ts";

/** In pairs of a source and a direction: what each patch costs to start, and for each direction of the fine grid. */
const PATCH_COST = { start: 4e6, direction: 25 };

const directionsOf = (steps: number): number => 2 * steps * (steps + 1);

/** As `integrator.radiate`, to 1e-6, but by patches where that is less work. */
export async function radiateQuickly(
  integrator: Integrator,
  radiation: Radiation,
  watch: Watch = {},
): Promise<Float64Array> {
  const { wavenumber, sources: { positions, moments }, targets, far } = radiation;
  const count = positions.length / 3, wanted = targets.length / 3;
  if (!far || wanted <= directionsOf(exactSteps(0))) return await integrator.radiate(radiation, watch);

  let radius = 0;
  for (let i = 0; i < count; i++) radius = Math.max(radius, norm(vectorAt(positions, i)));
  const patchwork = new Patchwork(wavenumber, positions);
  const steps = exactSteps(wavenumber * radius), coarse = sphereOf(exactSteps(wavenumber * patchwork.radius));
  const cost = count * directionsOf(coarse.steps) + wanted * directionsOf(steps) +
    patchwork.patches.length * (PATCH_COST.start + PATCH_COST.direction * directionsOf(steps));
  if (cost >= count * wanted) return await integrator.radiate(radiation, watch);

  const grid = sphereOf(steps), values = new Float64Array(4 * directionsOf(steps));
  await patchwork.addTo(Matrix.vector(values), { grid, coarse }, async (members) => {
    const sources = { positions: gather(positions, members, 3), moments: gather(moments, members, 6) };
    const patch = { ...radiation, sources, targets: coarse.points.positions };
    return readingsOf(await integrator.radiate(patch, { signal: watch.signal }), coarse);
  }, watch);
  return vectorsAt({ ...grid.points, values }, targets);
}

/** The θ and φ components of a vector field. */
function readingsOf(vectors: Float64Array, { points: { polarisations, positionOf } }: Sphere): Matrix {
  return Matrix.vector(
    new Float64Array(2 * positionOf.length).map((_, at) =>
      dot(vectorAt(polarisations, at >> 1), vectorAt(vectors, 2 * positionOf[at >> 1] + (at & 1)))
    ),
  );
}

/** For each direction, the real and then the imaginary vector of a field on a whole grid. */
function vectorsAt(field: Field, directions: Float64Array): Float64Array {
  const at = gridInterpolator(field, detectGrid(field)!), vectors = new Float64Array(2 * directions.length);
  for (let i = 0; i < directions.length / 3; i++) {
    // Rounding lets the directions of one ring share its interpolation in θ.
    const [theta, phi] = directionAngles(vectorAt(directions, i)).map((angle) => Math.round(angle * 1e9) / 1e9);
    const value = at(theta, phi)!, [, thetaUnit, phiUnit] = sphericalFrame(theta, phi);
    for (const part of [0, 1]) {
      vectors.set(add(scale(thetaUnit, value[part]), scale(phiUnit, value[2 + part])), 6 * i + 3 * part);
    }
  }
  return vectors;
}
