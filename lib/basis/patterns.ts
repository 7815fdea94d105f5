/**
 * The far fields of many feeds on one platform. A patch of skin a few wavelengths wide has a smooth field about its own
 * centre, so each patch is radiated to a coarse grid and interpolated, for all the feeds at once.
 */
import { wavelength } from "../common/constants.ts";
import { advance, type Watch, watchStage } from "../common/stages.ts";
import { add, distance, dot, scale, times, type Vector, vectorAt } from "../common/vector.ts";
import { fieldRadius } from "../geometry/clearance.ts";
import { compactGroups, extent, sequence } from "../geometry/clusters.ts";
import type { Model } from "../geometry/model.ts";
import { rwgSpheres } from "../integrals/elements.ts";
import { currentsOf } from "../integrals/illumination.ts";
import { type Medium, openMedium } from "../integrals/medium.ts";
import { receive } from "../integrals/radiation.ts";
import { Reaction } from "../integrals/reaction.ts";
import { receiverFamily } from "../integrals/receivers.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { exactStep } from "../pattern/band_limit.ts";
import type { SphericalField, SphericalPoints } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import { periodicSinc } from "../pattern/stencil.ts";
import { platformFamilyOf, type Solved } from "./induce.ts";
import type { ResponseOptions } from "./response.ts";

/** In wavelengths. Wider patches need more directions, and narrower ones more interpolations. */
const PATCH_WIDTH = 3;

/** A whole sphere of directions, with `steps` steps from pole to pole. */
interface Sphere {
  steps: number;
  points: SphericalPoints;
}

/**
 * The far field of the first column of each solved feed, on the coarsest grid that holds the model's. Under a floor it
 * is the mirror image of the field above.
 */
export async function patternsOf(model: Model, solved: Solved[], options: ResponseOptions): Promise<SphericalField[]> {
  const { frequency, platform } = model, watch = watchStage(options, "Radiating");
  const grid = sphereOf(Math.round(180 / exactStep(fieldRadius(model), frequency)));
  using medium = await openMedium(model, options);
  const receivers = receiverFamily(grid.points, medium.wavenumber);
  const fields = Matrix.zeros(receivers.count, solved.length, "double");
  if (platform) {
    using currents = Matrix.zeros(platform.rwg.count, solved.length);
    solved.forEach(({ induced }, j) => currents.column(j).set(induced!.column(0)));
    await addPatches(model, medium, currents, grid, fields, watch);
    if (model.ground) addImage(fields, grid, 2 * medium.wavenumber * model.ground.z);
  }
  for (const [j, { feed }] of solved.entries()) {
    const direct = await receive(medium, receivers, currentsOf(feed!), { signal: options.signal });
    fields.columnRange(j, 1).add(Matrix.vector(direct));
  }
  return solved.map((_, j) => ({ ...grid.points, values: fields.column(j) as Float64Array, frequency }));
}

function sphereOf(steps: number): Sphere {
  return { steps, points: sphereGrid(180 / steps) };
}

async function addPatches(
  { platform, frequency }: Model,
  { integrator, wavenumber }: Medium,
  currents: Matrix,
  grid: Sphere,
  fields: Matrix,
  watch: Watch,
): Promise<void> {
  const family = platformFamilyOf(platform!), { centres, radii } = rwgSpheres(family.terms[0].elements);
  const patches = compactGroups(centres, PATCH_WIDTH * wavelength(frequency)).map((members) => {
    const { low, high } = extent(centres, members), centre = scale(add(low, high), 0.5);
    const radius = members.reduce((most, n) => Math.max(most, distance(vectorAt(centres, n), centre) + radii[n]), 0);
    return { members, centre, radius };
  });
  // This degree holds the field of a sphere's whole contents to about 1e-4.
  const size = wavenumber * Math.max(...patches.map(({ radius }) => radius));
  const coarse = sphereOf(Math.ceil(size + 3 * Math.cbrt(size)) + 3);
  const receivers = receiverFamily(coarse.points, wavenumber);
  const reaction = await Reaction.between({ integrator, wavenumber }, receivers, family);

  for (const [i, { members, centre }] of patches.entries()) {
    advance(watch, i / patches.length);
    using block = Matrix.zeros(receivers.count, members.length);
    await reaction.fill([{ rows: sequence(receivers.count), cols: members, into: block }], { signal: watch.signal });
    using own = await multiply(block, currents.selectRows(members));
    using torus = roundPoles(own, coarse, phasesOf(coarse, scale(centre, -wavenumber)));
    using fine = await refined(torus, coarse, grid);
    addShifted(fields, fine, grid, phasesOf(grid, scale(centre, wavenumber)));
  }
}

/** exp(j·u·shift) for each direction u. */
function phasesOf({ points: { positions } }: Sphere, shift: Vector): Float64Array {
  const phases = new Float64Array(2 * positions.length / 3);
  for (let i = 0; i < phases.length / 2; i++) {
    const angle = dot(vectorAt(positions, i), shift);
    phases[2 * i] = Math.cos(angle);
    phases[2 * i + 1] = Math.sin(angle);
  }
  return phases;
}

/**
 * Fields times phases, with θ run on to 360° so that they are periodic in it: F(360° − θ, φ) = −F(θ, φ + 180°). Rows
 * are θ, and columns go by component, then field, then φ.
 */
function roundPoles(fields: Matrix, { steps }: Sphere, phases: Float64Array): Matrix {
  const turn = 2 * steps, torus = Matrix.zeros(turn, 2 * fields.cols * turn);
  for (let column = 0; column < torus.cols; column++) {
    const component = column % 2, field = (column >> 1) % fields.cols, phi = Math.floor(column / (2 * fields.cols));
    for (let theta = 0; theta < turn; theta++) {
      const sign = theta > steps ? -1 : 1;
      const at = theta > steps ? (turn - theta) * turn + (phi + steps) % turn : theta * turn + phi;
      const [re, im] = times(fields.get(2 * at + component, field), [phases[2 * at], phases[2 * at + 1]]);
      torus.set(theta, column, sign * re, sign * im);
    }
  }
  return torus;
}

/** Trigonometric interpolation in both angles. Rows go by θ, then component, then field, and columns are φ. */
async function refined(torus: Matrix, from: Sphere, to: Sphere): Promise<Matrix> {
  const turn = 2 * from.steps, weights = Matrix.zeros(2 * to.steps, turn);
  for (let i = 0; i < weights.rows; i++) {
    for (let j = 0; j < turn; j++) weights.set(i, j, periodicSinc(i * from.steps / to.steps - j, turn), 0);
  }
  using rings = await multiply(weights.rowRange(0, to.steps + 1), torus);
  return await multiply(new Matrix(rings.rows * rings.cols / turn, turn, rings.data), weights, { right: "T" });
}

function addShifted(fields: Matrix, fine: Matrix, { steps }: Sphere, phases: Float64Array): void {
  const from = fine.data, to = fields.data;
  for (let phi = 0, source = 0; phi < fine.cols; phi++) {
    for (let part = 0; part < 2 * fields.cols; part++) {
      for (let theta = 0; theta <= steps; theta++, source += 2) {
        const at = theta * fine.cols + phi, target = fields.index(2 * at + part % 2, part >> 1);
        to[target] += from[source] * phases[2 * at] - from[source + 1] * phases[2 * at + 1];
        to[target + 1] += from[source] * phases[2 * at + 1] + from[source + 1] * phases[2 * at];
      }
    }
  }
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
