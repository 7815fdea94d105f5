import { range } from "d3";
import type { Plane } from "../../lib/pattern/cuts.ts";
import { wrapDegrees } from "../../lib/pattern/field.ts";
import { periodicSinc } from "../../lib/pattern/stencil.ts";
import { type CoPolarisation, polarComponents } from "../../lib/pattern/polarisation.ts";
import { decibels, degrees } from "../format.ts";
import { type Cut, horizonOf, type Pattern, type PatternFacts, type Sphere, stepOf } from "./pattern.ts";

/** Four numbers for each x, the angle along a cut in degrees. Round a whole cut, the last x is the first again. */
export interface Trace {
  x: Float64Array;
  values: Float64Array;
}

export function cutName({ fixed, angle }: Cut): string {
  return `${fixed} = ${degrees(angle)}`;
}

export function cutIn(plane: Plane): Cut {
  return "phi" in plane ? { fixed: "φ", angle: plane.phi } : { fixed: "θ", angle: plane.theta };
}

/** The nearest cut that lies on the pattern's grid. */
export function snapCut(pattern: Pick<Pattern, "rows" | "columns" | "floor">, { fixed, angle }: Cut): Cut {
  const step = stepOf(pattern, fixed), snapped = step * Math.round(angle / step);
  return { fixed, angle: fixed === "θ" ? Math.min(horizonOf(pattern), Math.max(0, snapped)) : wrapDegrees(snapped) };
}

/** The θ and φ of a place on a cut. On a great circle, a negative x is that θ at φ + 180°. */
export function directionAt({ fixed, angle }: Cut, x: number): [theta: number, phi: number] {
  const signed = Math.abs(x) > 180 ? x - 360 * Math.sign(x) : x;
  return fixed === "θ" ? [angle, wrapDegrees(x)] : [Math.abs(signed), wrapDegrees(angle + (signed < 0 ? 180 : 0))];
}

/** Which two components are wanted. */
export type Components = Pick<PatternFacts, "coPolarisation" | "polarAxis">;

/** The co- and cross-polar field at places on a cut, from E_θ and E_φ in each direction. */
export function traceAt(
  at: (theta: number, phi: number) => ArrayLike<number> | undefined,
  cut: Cut,
  x: Float64Array,
  { coPolarisation, polarAxis }: Components,
): Trace {
  const values = new Float64Array(4 * x.length), angles = new Float64Array(2 * x.length);
  x.forEach((along, i) => {
    const value = at(...directionAt(cut, along));
    // θ̂ and φ̂ reverse across a pole. Undoing that keeps the phase continuous, and the cut at one φ.
    const sign = cut.fixed === "φ" && along < 0 ? -1 : 1;
    for (let part = 0; part < 4; part++) values[4 * i + part] = sign * (value?.[part] ?? NaN);
    angles.set(cut.fixed === "θ" ? [cut.angle, along] : [along, cut.angle], 2 * i);
  });
  return { x, values: polarComponents({ angles, values }, coPolarisation, polarAxis) };
}

/** The same round a whole cut that lies on the pattern's grid. */
export function traceCut(pattern: Pattern, cut: Cut, coPolarisation: CoPolarisation): Trace {
  const { rows, columns, values, polarAxis } = pattern, steps = cut.fixed === "θ" ? columns : 2 * (rows - 1);
  const x = Float64Array.from(range(steps + 1), (i) => 360 * i / steps - (cut.fixed === "θ" ? 0 : 180));
  const at = (theta: number, phi: number): Float32Array => {
    const cell = Math.round(theta / stepOf(pattern, "θ")) * columns + Math.round(phi / stepOf(pattern, "φ")) % columns;
    return values.subarray(4 * cell, 4 * cell + 4);
  };
  return traceAt(at, cut, x, { coPolarisation, polarAxis });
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
  { coPolarisation, polarAxis }: Components,
): [number, number] {
  const [theta, phi] = directionAt(cut, x), { columns, values } = uncertainty;
  const lastRow = values.length / (2 * columns) - 1;
  const row = theta / stepOf(uncertainty, "θ"), column = phi / stepOf(uncertainty, "φ");
  const [alongTheta, alongPhi] = [0, 1].map((part) => {
    const at = (i: number, j: number): number =>
      values[2 * (Math.min(lastRow, Math.floor(row) + i) * columns + (Math.floor(column) + j) % columns) + part] ** 2;
    const u = row % 1, v = column % 1;
    return (1 - u) * ((1 - v) * at(0, 0) + v * at(0, 1)) + u * ((1 - v) * at(1, 0) + v * at(1, 1));
  });
  const unitTheta = { angles: Float64Array.of(theta, phi), values: Float64Array.of(1, 0, 0, 0) };
  const [re, im] = polarComponents(unitTheta, coPolarisation, polarAxis), share = Math.min(1, re * re + im * im);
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

/** The level in dB of the first or the second component at each x, or of the whole field. */
export function levels(trace: Trace, component: 0 | 1 | "total"): Float64Array {
  if (component === "total") return totalPower(trace).map((power) => 10 * Math.log10(power));
  return measure(trace, component, (re, im) => decibels(re, im));
}
