/**
 * The far field of large sources. A patch a few wavelengths wide has a smooth field about its own centre, so each patch
 * is radiated to a coarse grid and interpolated to the fine one.
 */
import { advance, type Watch } from "../common/stages.ts";
import { add, distance, dot, scale, times, type Vector, vectorAt } from "../common/vector.ts";
import { compactGroups, extent } from "../geometry/clusters.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { SphericalPoints } from "./field.ts";
import { sphereGrid } from "./grid.ts";
import { periodicSinc } from "./stencil.ts";

/** In wavelengths. Wider patches need more directions, and narrower ones more interpolations. */
const PATCH_WIDTH = 3;

/** A whole sphere of directions, with `steps` steps from pole to pole. */
export interface Sphere {
  steps: number;
  points: SphericalPoints;
}

export function sphereOf(steps: number): Sphere {
  return { steps, points: sphereGrid(180 / steps) };
}

export class Patchwork {
  readonly patches: { members: Uint32Array; centre: Vector }[];
  /** In metres: each patch's sources lie within this distance of its centre. */
  readonly radius: number = 0;

  /** The sources are at `centres`, and are points unless they have `radii`. */
  constructor(readonly wavenumber: number, centres: Float64Array, radii?: Float64Array) {
    this.patches = compactGroups(centres, PATCH_WIDTH * 2 * Math.PI / wavenumber).map((members) => {
      const { low, high } = extent(centres, members);
      return { members, centre: scale(add(low, high), 0.5) };
    });
    for (const { members, centre } of this.patches) {
      for (const n of members) {
        this.radius = Math.max(this.radius, distance(vectorAt(centres, n), centre) + (radii?.[n] ?? 0));
      }
    }
  }

  /** Adds columns of far fields to `fields`, which are on `grid`. `radiate` gives those of some sources on `coarse`. */
  async addTo(
    fields: Matrix,
    { grid, coarse }: { grid: Sphere; coarse: Sphere },
    radiate: (members: Uint32Array) => Promise<Matrix>,
    watch: Watch,
  ): Promise<void> {
    for (const [i, { members, centre }] of this.patches.entries()) {
      advance(watch, i / this.patches.length);
      using own = await radiate(members);
      using torus = roundPoles(own, coarse, phasesOf(coarse, scale(centre, -this.wavenumber)));
      using fine = await refined(torus, coarse, grid);
      addShifted(fields, fine, grid, phasesOf(grid, scale(centre, this.wavenumber)));
    }
  }
}

/** exp(j·u·shift) for each direction u. */
export function phasesOf({ points: { positions } }: Sphere, shift: Vector): Float64Array {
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
  const turn = 2 * steps, torus = Matrix.zeros(turn, 2 * fields.cols * turn, fields.precision);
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
  const turn = 2 * from.steps, weights = Matrix.zeros(2 * to.steps, turn, torus.precision);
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
