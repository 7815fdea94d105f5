/** Fits ψ = s·r̂ + constant to phases that are known modulo π, by weighted least squares. */
import { add, cross, dot, scale, subtract, type Vector } from "../common/vector.ts";

/** One direction's phase in radians, and its weight. */
export interface Phase {
  direction: Vector;
  phase: number;
  weight: number;
}

/** The slope s, and the RMS phase that it leaves, from the phases at some cells of a lattice with `columns`. */
export function fitFront(cells: Map<number, Phase>, columns: number): { slope: Vector; variation: number } | undefined {
  // The differences between neighbours need no unwrapping, and give a start from which the phases need none either.
  const start = leastSquares(differences(cells, columns));
  if (!start) return undefined;
  const phases = [...cells.values()], first = residuals(phases, start);
  const slope = first.coherence > 0.5 ? add(start, slopeOf(first.left) ?? [0, 0, 0]) : start;
  return { slope, variation: spread(residuals(phases, slope).left) };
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
export function slopeOf(phases: Phase[]): Vector | undefined {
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
export function spread(phases: Phase[]): number {
  const moment = (order: number): number => phases.reduce((sum, { phase, weight }) => sum + weight * phase ** order, 0);
  return Math.sqrt(Math.max(0, moment(2) / moment(0) - (moment(1) / moment(0)) ** 2));
}

function moduloPi(phase: number): number {
  return phase - Math.PI * Math.round(phase / Math.PI);
}
