/** Where an expansion stops: at what the antenna needs, and at what the samples hold. */
import { wavenumber } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import { unit, vectorAt } from "../common/vector.ts";
import { type Points, sphericalPoints } from "../pattern/field.ts";
import { commonRadius, detectGrid, type Grid, isPole, wrapPhi } from "../pattern/grid.ts";
import { cellAreas, rowSolidAngles, spreadOverRows } from "../pattern/weights.ts";
import type { Truncation } from "./layout.ts";

/** Beyond this degree the Legendre recurrence would start from numbers that underflow. */
export const MAX_DEGREE = 1800;

/** The degree that sources within `radius` metres need: kr + 10, or more where the spectrum's edge is wider. */
export function degreeFor(radius: number, frequency: number): number {
  const size = wavenumber(frequency) * radius;
  return Math.ceil(size + Math.max(10, 1.8 * Math.cbrt(size)));
}

/** The number of TE and TM modes. */
export function modeCount({ degree, order }: Truncation): number {
  return 2 * (degree * (2 * order + 1) - order * (order - 1));
}

/** The `wanted` degree, or as much of it as whole rings of even steps hold. */
export function gridTruncation(grid: Grid, wanted: number | undefined, { onWarning }: RunOptions): Truncation {
  const held = Math.max(1, Math.min(MAX_DEGREE, Math.ceil(180 / grid.thetaStep - 1e-6) - 1));
  const degree = Math.min(wanted ?? held, held), order = Math.min(degree, (grid.phis.length - 1) >> 1);
  if (wanted !== undefined && order < wanted) {
    const steps = `${+grid.thetaStep.toFixed(3)}° in θ and ${+grid.phiStep.toFixed(3)}° in φ`;
    onWarning?.(
      `The scan is too sparse for degree ${wanted}, which needs steps under ${+(180 / wanted).toFixed(2)}°. ` +
        `Its ${steps} hold degree ${degree} and order ${order}; any higher modes are aliased.`,
    );
  }
  return { degree, order };
}

/** The same for any points, which stand for these `solidAngles`. `size` is kr at the innermost of them. */
export function irregularTruncation(
  points: Points,
  solidAngles: Float64Array,
  { wanted, size }: { wanted?: number; size: number },
  run: RunOptions,
): Truncation {
  const grid = completedGrid(points);
  if (grid?.fullCircle && grid.phis.length > 2) return gridTruncation(grid, wanted, run);

  // Degree N needs points under π/N apart, and has 2N(N + 2) modes, of which a part of the sphere sees only a part.
  const readings = points.positionOf.length, modesOfReadings = Math.sqrt(readings / 2 + 1) - 1;
  const spacing = Math.sqrt(typicalCell(solidAngles) * 2 * solidAngles.length / readings);
  const held = Math.max(1, Math.floor(Math.min(Math.PI / spacing - 1, 2 * modesOfReadings, MAX_DEGREE)));
  if (wanted !== undefined && wanted > held) {
    run.onWarning?.(
      `The scan is too sparse for degree ${wanted}. Its ${readings} readings are close enough for degree ${held}; ` +
        "any higher modes are aliased.",
    );
  }
  const degree = Math.min(held, wanted ?? Math.ceil(size || Infinity) + 10);
  return { degree, order: degree };
}

/** The solid angle that each position stands for. A cell on the rim of a partial scan does not reach far beyond it. */
export function solidAnglesOf(points: Points): Float64Array {
  const grid = detectGrid(points);
  if (grid) return spreadOverRows({ ...grid, radius: 1 }, rowSolidAngles(grid));

  const positions = new Float64Array(points.positions.length);
  for (let i = 0; i < positions.length / 3; i++) positions.set(unit(vectorAt(points.positions, i)), 3 * i);
  const cells = cellAreas({ ...points, zone: "far", positions }), widest = 3 * typicalCell(cells);
  return cells.map((cell) => Math.min(cell, widest));
}

/** The upper quartile: a grid's cells away from its poles, and not yet the rim of a partial scan. */
function typicalCell(cells: Float64Array): number {
  return cells.toSorted()[Math.floor(0.75 * cells.length)];
}

/** The grid of which the points fill at least three quarters, if there is one. */
function completedGrid(points: Points): Grid | undefined {
  const { angles } = points;
  if (!angles || commonRadius(points, 1e-3) === undefined) return undefined;
  const thetas = new Set<number>(), phis = new Set<number>();
  for (let at = 0; at < angles.length; at += 2) {
    thetas.add(angles[at]);
    if (!isPole(angles[at])) phis.add(wrapPhi(angles[at + 1]));
  }
  if (0.75 * (thetas.size - 2) * phis.size > angles.length / 2) return undefined;
  const all = [...thetas].flatMap((theta) => [...phis].flatMap((phi) => [theta, phi]));
  return detectGrid(sphericalPoints(Float64Array.from(all)));
}
