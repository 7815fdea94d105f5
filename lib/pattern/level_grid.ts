/** A field without phase on a grid of θ and φ, between its points. */
import { DEGREE } from "../common/constants.ts";
import type { Field, SphericalField } from "./field.ts";
import { ANGLE_TOLERANCE, type Grid, isPole, wrapPhi } from "./grid.ts";
import type { Interpolator } from "./interpolate.ts";
import { type Axis, type Lattice, powerOf } from "./lattice.ts";
import { fieldOfCoherency, ownComponents } from "./levels.ts";
import { type Coherency, coherencyIn, coherencyOf, MARGIN, meanCoherency, spanAt } from "./power_line.ts";
import { differences, type Roughness, roughnessOfPower } from "./roughness.ts";

/** In degrees. Chambers leave out the poles of a grid, since they add nothing to its sum over sin θ. */
const WIDEST_POLE_GAP = 30;

/** The order of the difference that tells how rough the powers are. */
const ORDER = 16;

/** The least and the greatest θ that the grid's levels reach: a pole too, if that is at most one step on. */
export function levelReach({ thetas, thetaStep, fullCircle }: Grid): [number, number] {
  const gap = (fullCircle ? Math.min(thetaStep, WIDEST_POLE_GAP) : 0) + ANGLE_TOLERANCE;
  return [thetas[0] <= gap ? 0 : thetas[0], thetas.at(-1)! >= 180 - gap ? 180 : thetas.at(-1)!];
}

/** Interpolates the powers of the components that were read. Across a pole they go on with no change of sign. */
export function levelInterpolator(field: Field, grid: Grid): Interpolator {
  const { thetas, phis, phiStep, fullCircle } = grid, rows = rowsOf(field as SphericalField, grid);
  const margin = fullCircle ? MARGIN : 0;
  const columns = Array.from({ length: phis.length + 2 * margin }, (_, i) => (i - margin) * phiStep);

  const [top, bottom] = levelReach(grid), inner = [...thetas.keys()].filter((row) => !isPole(thetas[row]));
  const before = fullCircle && top === 0 ? inner.slice(0, MARGIN).reverse() : [];
  const after = fullCircle && bottom === 180 ? inner.slice(-MARGIN).reverse() : [];
  const rowOf = [...before, ...thetas.keys(), ...after];
  const nodes = [...before.map((row) => -thetas[row]), ...thetas, ...after.map((row) => 360 - thetas[row])];

  return (theta, phi) => {
    const down = spanAt(nodes, theta);
    const sides = [0, 180].map((turn) => spanAt(columns, wrapPhi(phi + turn - phis[0])));
    // Cuts that are far apart say nothing of what lies between them.
    if (!down || !sides[0] || (phiStep >= 90 && sides[0].share > 1e-4 && !isPole(theta))) return undefined;

    const found: Coherency[] = [];
    const inRow = (node: number): Coherency | undefined => {
      if (node < 0 || node >= nodes.length) return undefined;
      const row = rows[rowOf[node]], span = sides[Number(nodes[node] < 0 || nodes[node] > 180)]!;
      return found[node] ??= coherencyIn(span, (i) => row[fullCircle ? (i + 3 * row.length - margin) % row.length : i]);
    };
    return fieldOfCoherency(coherencyIn(down, inRow), field.components, phi);
  };
}

/** Repeats are averaged. A cell that a pole lacks has the pole's power, shared as in the cell beside it. */
function rowsOf(field: SphericalField, { thetas, phis, cellOf }: Grid): Coherency[][] {
  const values = ownComponents(field), read = Array.from(thetas, () => Array.from(phis, (): Coherency[] => []));
  cellOf.forEach((cell, i) =>
    read[Math.floor(cell / phis.length)][cell % phis.length].push(coherencyOf(values, 4 * i))
  );

  return read.map((row, index) =>
    row.map((own, column) => {
      if (own.length > 0) return own.length > 1 ? meanCoherency(own) : own[0];
      const pole = meanCoherency(row.flat()), [beside = pole] = read[index ? index - 1 : 1][column];
      return beside[0] + beside[1] > 0
        ? beside.map((part) => part * (pole[0] + pole[1]) / (beside[0] + beside[1]))
        : pole;
    })
  );
}

/** How well the points of a grid's own `lattice` follow the total power. */
export function levelRoughness(lattice: Lattice, at: Interpolator): Roughness {
  const widened = ({ first, step, count }: Axis, before: boolean, after: boolean): Axis => ({
    first: first - (before ? step * ORDER / 2 : 0),
    step,
    count: count + (Number(before) + Number(after)) * ORDER / 2,
  });
  const { fullCircle } = lattice, passes = (pole: number): boolean => fullCircle && !!at(pole, lattice.phi.first);
  const theta = widened(lattice.theta, passes(0), passes(180)), phi = widened(lattice.phi, fullCircle, fullCircle);

  const values = new Float64Array(4 * theta.count * phi.count);
  for (let cell = 0; cell < values.length / 4; cell++) {
    const round = wrapPhi(theta.first + Math.floor(cell / phi.count) * theta.step), past = round > 180;
    const field = at(past ? 360 - round : round, phi.first + cell % phi.count * phi.step + (past ? 180 : 0));
    values[4 * cell] = field ? powerOf(field) : 0;
  }
  const shares = [0, 1].map((axis) => differences({ theta, phi, fullCircle, values }, axis, ORDER).rms / 2 ** ORDER);
  return roughnessOfPower(Math.max(...shares), theta.step * phi.step * DEGREE ** 2);
}
