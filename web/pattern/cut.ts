import { range } from "d3";
import { DEGREE } from "../../lib/common/constants.ts";
import { periodicSinc } from "../../lib/pattern/interpolate.ts";
import { type CoPolarisation, polarComponents } from "../../lib/pattern/polarisation.ts";
import { degrees } from "../format.ts";
import { type Cut, type Sphere, stepOf } from "./pattern.ts";

/** Four numbers for each x, the angle along a cut in degrees. The last x is the first again, a turn later. */
export interface Trace {
  x: Float64Array;
  values: Float64Array;
}

export function cutName({ fixed, angle }: Cut): string {
  return `${fixed} = ${degrees(angle)}`;
}

/** The nearest cut that lies on the sphere's grid. */
export function snapCut(sphere: Sphere, { fixed, angle }: Cut): Cut {
  const step = stepOf(sphere, fixed), snapped = step * Math.round(angle / step);
  return { fixed, angle: fixed === "θ" ? Math.min(180, Math.max(0, snapped)) : (snapped % 360 + 360) % 360 };
}

/** The θ and φ of a place on a cut. On a great circle, a negative x is that θ at φ + 180°. */
function directionAt({ fixed, angle }: Cut, x: number): [theta: number, phi: number] {
  const signed = Math.abs(x) > 180 ? x - 360 * Math.sign(x) : x;
  return fixed === "θ" ? [angle, (x + 360) % 360] : [Math.abs(signed), (angle + (signed < 0 ? 180 : 0)) % 360];
}

/** The co- and cross-polar field along a cut that lies on the sphere's grid. */
export function traceCut(sphere: Sphere, cut: Cut, coPolarisation: CoPolarisation): Trace {
  const { rows, columns } = sphere, steps = cut.fixed === "θ" ? columns : 2 * (rows - 1);
  const x = Float64Array.from(range(steps + 1), (i) => 360 * i / steps - (cut.fixed === "θ" ? 0 : 180));
  const values = new Float64Array(4 * x.length), angles = new Float64Array(2 * x.length);
  x.forEach((along, i) => {
    const [theta, phi] = directionAt(cut, along);
    const cell = Math.round(theta / stepOf(sphere, "θ")) * columns + Math.round(phi / stepOf(sphere, "φ")) % columns;
    // θ̂ and φ̂ reverse across a pole. Undoing that keeps the phase continuous, and the cut at one φ.
    for (let part = 0; part < 4; part++) values[4 * i + part] = (along < 0 ? -1 : 1) * sphere.values[4 * cell + part];
    angles.set(cut.fixed === "θ" ? [theta, phi] : [along, cut.angle], 2 * i);
  });
  return { x, values: polarComponents({ angles, values }, coPolarisation) };
}

/** A trace at other x: trigonometric interpolation, which is exact for a field sampled at its Nyquist rate. */
export function refineTrace(trace: Trace, x: Float64Array): Trace {
  const turn = trace.x.length - 1, values = new Float64Array(4 * x.length);
  x.forEach((along, i) => {
    for (let node = 0; node < turn; node++) {
      const weight = periodicSinc((along - trace.x[node]) * turn / 360, turn);
      // Skipping the zeros keeps a gap in the trace from spreading to the nodes that have values.
      if (Math.abs(weight) < 1e-9) continue;
      for (let part = 0; part < 4; part++) values[4 * i + part] += weight * trace.values[4 * node + part];
    }
  });
  return { x, values };
}

/** The standard deviations of the co- and cross-polar field at a place on a cut, taking E_θ and E_φ as uncorrelated. */
export function deviationsAt(
  uncertainty: Sphere,
  cut: Cut,
  x: number,
  coPolarisation: CoPolarisation,
): [number, number] {
  const [theta, phi] = directionAt(cut, x), { rows, columns, values } = uncertainty;
  const row = theta / stepOf(uncertainty, "θ"), column = phi / stepOf(uncertainty, "φ");
  const [alongTheta, alongPhi] = [0, 1].map((part) => {
    const at = (i: number, j: number): number =>
      values[2 * (Math.min(rows - 1, Math.floor(row) + i) * columns + (Math.floor(column) + j) % columns) + part] ** 2;
    const u = row % 1, v = column % 1;
    return (1 - u) * ((1 - v) * at(0, 0) + v * at(0, 1)) + u * ((1 - v) * at(1, 0) + v * at(1, 1));
  });
  const share = typeof coPolarisation === "number"
    ? Math.cos((phi - coPolarisation) * DEGREE) ** 2
    : { theta: 1, phi: 0, rhcp: 0.5, lhcp: 0.5 }[coPolarisation];
  return [
    Math.sqrt(share * alongTheta + (1 - share) * alongPhi),
    Math.sqrt((1 - share) * alongTheta + share * alongPhi),
  ];
}

/** A measure of the first or the second component at each x. */
export function measure(
  { x, values }: Trace,
  component: number,
  of: (re: number, im: number, i: number) => number,
): Float64Array {
  return x.map((_, i) => of(values[4 * i + 2 * component], values[4 * i + 2 * component + 1], i));
}

/** |E|² at each x. */
export function totalPower({ x, values }: Trace): Float64Array {
  return x.map((_, i) => Math.hypot(...values.subarray(4 * i, 4 * i + 4)) ** 2);
}
