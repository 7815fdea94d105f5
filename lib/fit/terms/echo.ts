/**
 * A wall's echo. The wall stands still beside the probe while the antenna turns, so each reading gains a little of the
 * field that the antenna sends a fixed angle further round the positioner's axis.
 */
import { DEGREE } from "../../common/constants.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { Field, SphericalPoints } from "../../pattern/field.ts";
import { commonRadius, detectGrid, sphereGrid, wrapPhi } from "../../pattern/grid.ts";
import { gridInterpolator } from "../../pattern/interpolate.ts";
import { type Modes, modesField } from "../../waves/modes.ts";
import type { Corrections } from "../result.ts";
import type { FaultTerm } from "./term.ts";

/** How the positioner carries the antenna past the wall, and how far off the wall's image of the probe is. */
export interface EchoPath {
  /** "signed" is θ too, in a scan that took the half with φ ≥ 180° at negative θ. */
  axis: "theta" | "signed" | "phi";
  /** In scan radii. */
  distance: number;
}

export interface Echo extends EchoPath {
  /** In degrees. */
  turn: number;
}

/** The near field at other distances lies close to the span of these two. */
const DISTANCES = [1, 3];
const DISPERSION = Infinity;

/** The paths that suit a scan: none unless it is of E_θ and E_φ on one sphere, clear of the sources. */
export function echoPaths(samples: Field, sourceRadius: number): EchoPath[] {
  const radius = samples.angles && commonRadius(samples, 1e-3);
  if (!radius || (samples.zone === "near" && radius <= sourceRadius)) return [];
  const distances = samples.zone === "near" ? DISTANCES : [1];
  return (["theta", "signed", "phi"] as const).flatMap((axis) => distances.map((distance) => ({ axis, distance })));
}

/** A wall reflects the two polarisations differently, so each echo has a column for either channel. */
export function echoTerm(echoes: Echo[]): FaultTerm & { echoes: Echo[] } {
  return {
    kind: "echo",
    name: "echo",
    echoes,
    sizes: echoes.map(() => 2),
    dispersion: DISPERSION,
    async columnsAt(samples: Field, waves: () => Promise<Modes>): Promise<Matrix> {
      const parts = [];
      for (const echo of echoes) parts.push(await (await echoColumns(samples, await waves(), echo))([echo.turn]));
      return Matrix.beside(parts);
    },
    describe(coefficients: Matrix, share: number): Corrections {
      const sizes = echoes.map((_, i) => coefficients.rowRange(2 * i, 2).norm());
      const { axis, turn } = echoes[sizes.indexOf(Math.max(...sizes))];
      return { echo: { levelDb: 20 * Math.log10(share), turnDeg: turn, axis: axis === "phi" ? "phi" : "theta" } };
    },
  };
}

/** Gives, for any turns in degrees, two columns each: the field that much further along the path, by channel. */
export async function echoColumns(
  samples: Field,
  waves: Modes,
  path: EchoPath,
): Promise<(turns: number[]) => Promise<Matrix>> {
  const { degree } = waves;
  const harmonics = await harmonicsAlong(samples as SphericalPoints, waves, path);
  return async (turns) => {
    const shifts = Matrix.zeros(2 * degree + 1, turns.length);
    turns.forEach((turn, j) => shifts.column(j).set(phasors(degree, turn)));
    const shifted = await multiply(harmonics, shifts);
    const columns = Matrix.zeros(shifted.rows, 2 * turns.length);
    for (let j = 0; j < turns.length; j++) {
      for (let i = 0; i < shifted.rows; i++) columns.set(i, 2 * j + i % 2, ...shifted.get(i, j));
    }
    return columns;
  };
}

/** H, such that reading i at a turn Δ further on is Σ H[i, m]·exp(jmΔ), for m from −degree to degree. */
async function harmonicsAlong(samples: SphericalPoints, waves: Modes, { axis, distance }: EchoPath): Promise<Matrix> {
  const { degree } = waves;
  const nodes = 2 * (degree + 1);
  const grid = sphereGrid(360 / nodes, samples.zone === "near" ? distance * commonRadius(samples, 1e-3)! : undefined);
  const fieldAt = gridInterpolator(modesField(waves, grid), detectGrid(grid)!);

  // Each position lies on the circle of one fixed angle, at some angle along it. Past a pole, θ̂ and φ̂ change sign.
  const places = Array.from({ length: samples.angles.length / 2 }, (_, i) => {
    const [theta, phi] = [samples.angles[2 * i], wrapPhi(samples.angles[2 * i + 1])];
    if (axis === "phi") return { fixed: theta, along: phi, sign: 1 };
    return axis === "signed" && phi >= 180
      ? { fixed: phi - 180, along: -theta, sign: -1 }
      : { fixed: phi, along: theta, sign: 1 };
  });
  const circles = new Map([...new Set(places.map(({ fixed }) => fixed))].map((fixed, c) => [fixed, c]));
  const values = Matrix.zeros(nodes, 2 * circles.size);
  const put = (node: number, circle: number, value: ArrayLike<number>, sign: number): void => {
    values.set(node, 2 * circle, sign * value[0], sign * value[1]);
    values.set(node, 2 * circle + 1, sign * value[2], sign * value[3]);
  };
  // The interpolator is fastest with θ in the outer loop.
  if (axis === "phi") {
    for (const [theta, c] of circles) for (let n = 0; n < nodes; n++) put(n, c, fieldAt(theta, 360 * n / nodes)!, 1);
  } else {
    for (let n = 0; n < nodes; n++) {
      const [theta, beyond] = 2 * n > nodes ? [360 - 360 * n / nodes, 1] : [360 * n / nodes, 0];
      for (const [phi, c] of circles) put(n, c, fieldAt(theta, phi + 180 * beyond)!, 1 - 2 * beyond);
    }
  }

  const transform = Matrix.zeros(2 * degree + 1, nodes);
  for (let n = 0; n < nodes; n++) transform.column(n).set(phasors(degree, -360 * n / nodes));
  const series = await multiply(transform, values, { alpha: 1 / nodes });
  const harmonics = Matrix.zeros(2 * degree + 1, 2 * places.length);
  places.forEach(({ fixed, along, sign }, i) => {
    harmonics.columnRange(2 * i, 2).add(series.columnRange(2 * circles.get(fixed)!, 2), sign).multiplyRows(
      phasors(degree, along),
    );
  });
  return harmonics.transpose();
}

/** exp(jm·angle) for m from −degree to degree, real and imaginary. */
function phasors(degree: number, angle: number): Float64Array {
  const values = new Float64Array(2 * (2 * degree + 1));
  for (let m = -degree, at = 0; m <= degree; m++) {
    values[at++] = Math.cos(m * angle * DEGREE);
    values[at++] = Math.sin(m * angle * DEGREE);
  }
  return values;
}
