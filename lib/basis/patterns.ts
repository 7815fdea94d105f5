/** The far fields of many feeds on one platform, which share each patch's integrals. */
import { type Watch, watchStage } from "../common/stages.ts";
import { times } from "../common/vector.ts";
import { sequence } from "../geometry/clusters.ts";
import { horizonStep } from "../geometry/ground.ts";
import type { Model } from "../geometry/model.ts";
import { type Family, memberSpheres } from "../integrals/family.ts";
import { type Medium, openMedium } from "../integrals/medium.ts";
import { Reaction } from "../integrals/reaction.ts";
import { receiverFamily } from "../integrals/receivers.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { exactGrid } from "../pattern/band_limit.ts";
import type { SphericalField } from "../pattern/field.ts";
import { Patchwork, phasesOf, type Sphere, sphereOf } from "../pattern/patchwork.ts";
import { platformFamily } from "../scatter/currents.ts";
import type { Solved } from "./induce.ts";
import type { ResponseOptions } from "./response.ts";
import { extentOf } from "./simulation.ts";

/**
 * What the platform scatters of the first column of each solved feed, on the coarsest grid that holds the platform's far
 * field. Under a floor it is the mirror image of the field above. With no platform, or over real ground, there are none.
 */
export async function patternsOf(model: Model, solved: Solved[], options: ResponseOptions): Promise<SphericalField[]> {
  const { frequency, platform, ground } = model;
  if (!platform || horizonStep(model)) return [];
  using medium = await openMedium(model, options);
  const { step, phaseSlope } = exactGrid(extentOf({ ...model, boxes: [], sources: [], antennas: undefined }));
  const grid = sphereOf(Math.round(180 / step));

  const fields = Matrix.zeros(grid.points.positionOf.length, solved.length, "double");
  const family = platformFamily(model);
  using currents = Matrix.zeros(family.count, solved.length);
  solved.forEach(({ induced }, j) => currents.column(j).set(induced!.column(0)));
  await addPlatform(family, medium, currents, grid, fields, watchStage(options, "Radiating"));
  if (ground) addImage(fields, grid, 2 * medium.wavenumber * ground.z);
  return solved.map((_, j) => ({ ...grid.points, values: fields.column(j) as Float64Array, frequency, phaseSlope }));
}

async function addPlatform(
  family: Family,
  { integrator, wavenumber }: Medium,
  currents: Matrix,
  grid: Sphere,
  fields: Matrix,
  watch: Watch,
): Promise<void> {
  const { centres, radii } = memberSpheres(family);
  const patchwork = new Patchwork(wavenumber, centres, radii);
  // This degree holds the field of a sphere's whole contents to about 1e-4.
  const size = wavenumber * patchwork.radius, coarse = sphereOf(Math.ceil(size + 3 * Math.cbrt(size)) + 3);
  const receivers = receiverFamily(coarse.points, wavenumber);
  const reaction = await Reaction.between({ integrator, wavenumber }, receivers, family);
  await patchwork.addTo(fields, { grid, coarse }, async (members) => {
    using block = Matrix.zeros(receivers.count, members.length);
    await reaction.fill([{ rows: sequence(receivers.count), cols: members, into: block }], { signal: watch.signal });
    return await multiply(block, currents.selectRows(members));
  }, watch);
}

/** Adds the image in a floor: [F_θ, −F_φ] at 180° − θ, times exp(j·`path`·cos θ). */
function addImage(fields: Matrix, grid: Sphere, path: number): void {
  using free = fields.copy();
  const turn = 2 * grid.steps, phases = phasesOf(grid, [0, 0, path]);
  for (let field = 0; field < fields.cols; field++) {
    for (let row = 0; row < fields.rows; row++) {
      const at = row >> 1, mirrored = (grid.steps - Math.floor(at / turn)) * turn + at % turn, sign = row % 2 ? -1 : 1;
      const [re, im] = times(free.get(2 * mirrored + row % 2, field), [phases[2 * at], phases[2 * at + 1]]);
      fields.data[fields.index(row, field)] += sign * re;
      fields.data[fields.index(row, field) + 1] += sign * im;
    }
  }
}
