/** The point p for which the co-polar phase ψ is nearest to k·r̂·p plus a constant, by least squares. */
import { DEGREE } from "../common/constants.ts";
import { add, cross, dot, scale, subtract, type Vector } from "../common/vector.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { sphericalFrame } from "../pattern/field.ts";
import { COVERAGE_FACTOR } from "../pattern/figures.ts";
import type { PolarisationChoice } from "../pattern/own_polarisation.ts";
import { polarComponents } from "../pattern/polarisation.ts";
import { gather } from "../pattern/select.ts";
import { directionsOf, type ErrorsAt, representativeCells, rms, withError } from "./errors.ts";
import type { PhaseCentre } from "./result.ts";

/** One direction's phase in radians, and its weight. */
interface Phase {
  direction: Vector;
  phase: number;
  weight: number;
}

/**
 * The phase centre over the cells whose co-polar power is at least `floor` times the greatest, weighted by that power.
 * Phases are taken modulo π, as a field changes sign across a null. `k` is the wavenumber in 1/m.
 */
export async function phaseCentre(
  pattern: DensePattern,
  { coPolarisation, polarAxis }: PolarisationChoice,
  { k, floor }: { k: number; floor: number },
  errorsAt: ErrorsAt,
): Promise<PhaseCentre | undefined> {
  const { angles, areas } = pattern, parts = polarComponents(pattern, coPolarisation, polarAxis);
  const powers = pattern.powers.map((total, i) => total >= 0 ? parts[4 * i] ** 2 + parts[4 * i + 1] ** 2 : 0);
  const least = floor * powers.reduce((a, b) => Math.max(a, b));
  const weights = powers.map((power, i) => power > least ? Math.abs(areas[i]) * power : 0);
  const cells = new Map<number, Phase>();
  weights.forEach((weight, i) => {
    if (!weight) return;
    const [direction] = sphericalFrame(angles[2 * i], angles[2 * i + 1]);
    cells.set(i, { direction, phase: Math.atan2(parts[4 * i + 1], parts[4 * i]), weight });
  });

  // The differences between neighbours need no unwrapping, and give a start from which the phases need none either.
  const start = leastSquares(differences(cells, pattern.lattice!.phi.count));
  if (!start) return undefined;
  const phases = [...cells.values()], first = residuals(phases, start);
  const slope = first.coherence > 0.5 ? add(start, slopeOf(first.left) ?? [0, 0, 0]) : start;
  const variation = spread(residuals(phases, slope).left);

  const nodes = representativeCells(weights), draws = await errorsAt(directionsOf(pattern, nodes));
  const shifts = draws?.map((values) => {
    const error = polarComponents({ angles: gather(angles, nodes, 2), values }, coPolarisation, polarAxis);
    return nodes.map((cell, i): Phase => {
      const phase = (error[4 * i + 1] * parts[4 * cell] - error[4 * i] * parts[4 * cell + 1]) / powers[cell];
      return { direction: cells.get(cell)!.direction, phase, weight: 1 };
    });
  });
  const moves = shifts?.map((shift) => slopeOf(shift) ?? [Infinity, Infinity, Infinity]);
  const reach = (axis: number): number => COVERAGE_FACTOR * rms(moves!.map((move) => move[axis])) / k;
  return {
    position: scale(slope, 1 / k),
    uncertainty: moves && [reach(0), reach(1), reach(2)],
    variationDeg: withError(variation / DEGREE, shifts && rms(shifts.map(spread)) / DEGREE, 0),
  };
}

/** The change of direction and of phase from each cell to the next in φ and in θ, weighted as gradients. */
function differences(cells: Map<number, Phase>, columns: number): Phase[] {
  const steps: Phase[] = [];
  for (const [cell, from] of cells) {
    for (const to of [(cell + 1) % columns ? cells.get(cell + 1) : undefined, cells.get(cell + columns)]) {
      const direction = to && subtract(to.direction, from.direction),
        square = direction ? dot(direction, direction) : 0;
      if (!direction || square < 1e-20) continue;
      const weight = Math.min(from.weight, to.weight) / square;
      steps.push({ direction, phase: moduloPi(to.phase - from.phase), weight });
    }
  }
  return steps;
}

/** What a slope leaves of the phases, about their mean. `coherence` is 1 if nothing is left, and 0 for a vortex. */
function residuals(phases: Phase[], slope: Vector): { left: Phase[]; coherence: number } {
  let re = 0, im = 0, total = 0;
  for (const { direction, phase, weight } of phases) {
    const doubled = 2 * (phase - dot(slope, direction));
    re += weight * Math.cos(doubled);
    im += weight * Math.sin(doubled);
    total += weight;
  }
  const mean = Math.atan2(im, re) / 2;
  const left = phases.map(({ direction, phase, weight }) => {
    return { direction, phase: moduloPi(phase - dot(slope, direction) - mean), weight };
  });
  return { left, coherence: Math.hypot(re, im) / total };
}

/** The s for which s·direction plus a constant fits the phases. */
function slopeOf(phases: Phase[]): Vector | undefined {
  const total = phases.reduce((sum, { weight }) => sum + weight, 0);
  const mean = phases.reduce<Vector>((sum, each) => add(sum, scale(each.direction, each.weight / total)), [0, 0, 0]);
  return leastSquares(phases.map(({ direction, phase, weight }) => {
    return { direction: subtract(direction, mean), phase, weight };
  }));
}

/** The s for which s·direction fits the phases, by Cramer's rule on the normal equations, if they determine it. */
function leastSquares(phases: Phase[]): Vector | undefined {
  const rows: [number, number, number][] = [[0, 0, 0], [0, 0, 0], [0, 0, 0]], right = [0, 0, 0];
  for (const { direction, phase, weight } of phases) {
    for (let i = 0; i < 3; i++) {
      right[i] += weight * direction[i] * phase;
      for (let j = 0; j < 3; j++) rows[i][j] += weight * direction[i] * direction[j];
    }
  }
  const inverse = [cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])];
  const determinant = dot(rows[0], inverse[0]), trace = rows[0][0] + rows[1][1] + rows[2][2];
  if (!(determinant > 1e-14 * trace ** 3)) return undefined;
  return inverse.map((column, i) => scale(column, right[i] / determinant)).reduce(add);
}

/** The weighted standard deviation of the phases. */
function spread(phases: Phase[]): number {
  const moment = (order: number): number => phases.reduce((sum, { phase, weight }) => sum + weight * phase ** order, 0);
  return Math.sqrt(Math.max(0, moment(2) / moment(0) - (moment(1) / moment(0)) ** 2));
}

function moduloPi(phase: number): number {
  return phase - Math.PI * Math.round(phase / Math.PI);
}
