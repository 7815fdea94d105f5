/** A far field that is known along a few cuts alone. */
import { median } from "../common/statistics.ts";
import { type Direction, type SphericalField, wrapDegrees } from "./field.ts";
import { ANGLE_TOLERANCE, isPole, wrapPhi } from "./grid.ts";
import { fieldOfCoherency, ownComponents } from "./levels.ts";
import { type Coherency, coherencyIn, coherencyOf, MARGIN, meanCoherency, spanAt } from "./power_line.ts";

/** In degrees. At one φ the angle is θ, which is negative at φ + 180°. At one θ the angle is φ. */
export type Plane = { phi: number } | { theta: number };

/** The levels and the polarisation along one cut. */
export interface Cut extends Pick<SphericalField, "components"> {
  /** The angle that is constant along it. */
  plane: Plane;
  /** Rising, in degrees. Those of a cut that is not closed start after its gap, and may run past 180°. */
  angles: number[];
  /** It goes all the way round. */
  closed: boolean;
  /** Re E_θ, Im E_θ, Re E_φ, Im E_φ at each angle, each less a phase of its own. */
  values: Float64Array;
}

const MOST_CUTS = 8, FEWEST_POINTS = 5;

/** A step this many times the usual one, and over `WIDEST_STEP` degrees, is where a cut ends. */
const GAP = 2.5, WIDEST_STEP = 20;

/** In degrees: a positioner's readings of an axis that stands still differ by less. */
const STILL = 0.05;

/** The direction at an angle along a cut. */
export function directionOn(plane: Plane, angle: number): Direction {
  if ("theta" in plane) return [plane.theta, wrapDegrees(angle)];
  const signed = Math.abs(angle) > 180 ? wrapDegrees(angle + 180) - 180 : angle;
  return [Math.abs(signed), wrapDegrees(plane.phi + (signed < 0 ? 180 : 0))];
}

/** The angle of a direction along a cut, from −180° to 180°, if it lies on it. */
export function angleOn(plane: Plane, [theta, phi]: Direction): number | undefined {
  const signed = (angle: number): number => wrapPhi(angle + 180) - 180;
  if ("theta" in plane) return Math.abs(theta - plane.theta) <= STILL ? signed(phi) : undefined;
  const apart = Math.abs(signed(phi - plane.phi));
  return apart <= STILL || isPole(theta) ? signed(theta) : apart >= 180 - STILL ? signed(-theta) : undefined;
}

/** Such as "φ = 0°". */
export function planeName(plane: Plane): string {
  return "theta" in plane ? `θ = ${plane.theta}°` : `φ = ${plane.phi}°`;
}

/** The few cuts that hold all of a field's directions, if there are such. Those at one φ come first. */
export function findCuts(field: SphericalField): Cut[] | undefined {
  const { angles } = field, planes: Plane[] = [];
  const all = Array.from({ length: angles.length / 2 }, (_, i): Direction => [angles[2 * i], angles[2 * i + 1]]);
  for (let left = all.filter(([theta]) => !isPole(theta)); left.length > 0;) {
    const [rings, meridians] = [0, 1].map((axis) =>
      [...Map.groupBy(left, (direction) => Math.round(direction[axis] / STILL) % Math.round(180 / STILL)).values()]
        .reduce((a, b) => b.length > a.length ? b : a)
    );
    if (planes.length === MOST_CUTS || Math.max(rings.length, meridians.length) < FEWEST_POINTS - 1) return undefined;

    const [theta, phi] = [rings[0][0], meridians[0][1] % 180].map((angle) => +angle.toFixed(2));
    const plane = rings.length > meridians.length ? { theta } : { phi: phi % 180 };
    planes.push(plane);
    left = left.filter((direction) => angleOn(plane, direction) === undefined);
  }

  const values = ownComponents(field), rank = (plane: Plane): number => "phi" in plane ? plane.phi : 180 + plane.theta;
  const cuts = planes.sort((a, b) => rank(a) - rank(b)).map((plane) => cutOf(plane, all, values, field.components));
  return cuts.length > 0 && cuts.every(({ angles }) => angles.length >= FEWEST_POINTS) ? cuts : undefined;
}

/** Where cuts cross, each takes the reading that was listed among its own. */
function cutOf(plane: Plane, all: Direction[], read: Float64Array, components: Cut["components"]): Cut {
  const along = all.map((direction) => angleOn(plane, direction));
  const isOwn = (i: number): boolean => along[i] !== undefined && !isPole(all[i][0]);
  const claim = (i: number): number =>
    Number(isOwn(i - 1)) + Number(isOwn(i + 1)) +
    ("phi" in plane && (all[i][1] - plane.phi + STILL) % 180 < 2 * STILL ? 0.5 : 0);

  const members = [...along.keys()].filter((i) => along[i] !== undefined);
  const points = [...Map.groupBy(members, (i) => Math.round(along[i]! / ANGLE_TOLERANCE)).values()].map((repeats) => {
    const best = repeats.reduce((most, i) => Math.max(most, claim(i)), 0),
      kept = repeats.filter((i) => claim(i) === best);
    return { angle: along[kept[0]]!, coherency: meanCoherency(kept.map((i) => coherencyOf(read, 4 * i))) };
  }).sort((a, b) => a.angle - b.angle);

  const steps = points.map(({ angle }, i) => angle - (points[i - 1]?.angle ?? points.at(-1)!.angle - 360));
  const widest = steps.reduce((most, step, i) => step > steps[most] ? i : most, 0);
  const closed = steps[widest] <= Math.max(GAP * median(steps), WIDEST_STEP), start = closed ? 0 : widest;
  const ordered = [
    ...points.slice(start),
    ...points.slice(0, start).map((own) => ({ ...own, angle: own.angle + 360 })),
  ];
  const values = ordered.flatMap(({ angle, coherency }) =>
    fieldOfCoherency(coherency, components, directionOn(plane, angle)[1])
  );
  return { plane, angles: ordered.map(({ angle }) => angle), closed, values: Float64Array.from(values), components };
}

/** The field at any angle along a cut, less a phase, or nothing where the cut does not reach. */
export function cutInterpolator(cut: Cut): (angle: number) => number[] | undefined {
  const { plane, angles, closed, values, components } = cut, count = angles.length, margin = closed ? MARGIN : 0;
  const own = ownComponents({
    angles: Float64Array.from(angles.flatMap((at) => directionOn(plane, at))),
    values,
    components,
  });
  const indices = Array.from({ length: count + 2 * margin }, (_, i) => i - margin);
  const nodes = indices.map((i) => angles[(i + count) % count] + 360 * Math.floor(i / count));
  const cells: Coherency[] = indices.map((i) => coherencyOf(own, 4 * ((i + count) % count)));
  const widest = Math.max(GAP * median(angles.slice(1).map((angle, i) => angle - angles[i])), WIDEST_STEP);

  return (angle) => {
    const span = spanAt(nodes, angles[0] + wrapDegrees(angle - angles[0] + ANGLE_TOLERANCE) - ANGLE_TOLERANCE);
    if (!span || (span.share > 0 && nodes[span.node + 1] - nodes[span.node] > widest)) return undefined;
    return fieldOfCoherency(coherencyIn(span, (i) => cells[i]), components, directionOn(plane, angle)[1]);
  };
}

/** The field in any direction that lies on one of the cuts. The first that holds it gives it. */
export function cutsInterpolator(cuts: Cut[]): (theta: number, phi: number) => number[] | undefined {
  const interpolators = cuts.map(cutInterpolator);
  return (theta, phi) => {
    for (const [i, { plane }] of cuts.entries()) {
      const angle = angleOn(plane, [theta, phi]), field = angle === undefined ? undefined : interpolators[i](angle);
      if (field) return field;
    }
    return undefined;
  };
}
