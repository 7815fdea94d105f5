/** How flat layers answer a plane wave, exactly. Impedances are in units of η, and s is sin²θ. */
import { exponential, minus, ONE, over, plus, scaled, squareRoot, ZERO } from "../common/complex.ts";
import { wavenumber } from "../common/constants.ts";
import { type Complex, times } from "../common/vector.ts";
import { mediumAt } from "./medium.ts";
import type { Layer } from "./spec.ts";

/** "TE" has E along the surface, and "TM" has H along it. */
export type Polarisation = "TE" | "TM";

/**
 * The currents that stand for a surface, from the means of the tangential fields on its two sides:
 * J = electric·E − cross·H, and M = magnetic·H + cross·E. `cross` is zero if it is the same from both sides.
 */
export interface Susceptibility {
  electric: Complex;
  magnetic: Complex;
  cross: Complex;
}

/** A surface's susceptibility to each wave. */
export type Response = (polarisation: Polarisation, s: number) => Susceptibility;

/** A, B, C and D, which take E and H from the inner face to the outer. */
type Chain = [Complex, Complex, Complex, Complex];

/** In nepers. Nothing comes back from deeper in a layer than this. */
const DEEPEST = 20;

/** Layers that waves pass, as a surface at their middle. */
export function sheetResponse(layers: Layer[], frequency: number): Response {
  const gap: Layer = { thickness: -thicknessOf(layers) / 2 };
  return (polarisation, s) => {
    const [a, b, c, d] = chainOf([gap, ...layers, gap], frequency, polarisation, s);
    const quarter = scaled(plus([2, 0], plus(a, d)), 1 / 4);
    return { electric: over(c, quarter), magnetic: over(b, quarter), cross: over(scaled(minus(a, d), 1 / 2), quarter) };
  };
}

/** Layers on metal, as a surface at their outer face. */
export function coatingResponse(layers: Layer[], frequency: number): Response {
  return (polarisation, s) => {
    const [, b, , d] = chainOf(layers, frequency, polarisation, s);
    return onMetal(over(b, d));
  };
}

/** An impedance on the outer side, and bare metal on the inner. */
export function onMetal(impedance: Complex): Susceptibility {
  return { electric: over([4, 0], impedance), magnetic: ZERO, cross: [2, 0] };
}

/** In metres. */
export function thicknessOf(layers: Layer[]): number {
  return layers.reduce((sum, { thickness }) => sum + thickness, 0);
}

/** Each layer is a line of length t, with kz = k·√(εμ − s) and an impedance of μk/kz for TE, or kz/(εk) for TM. */
function chainOf(layers: Layer[], frequency: number, polarisation: Polarisation, s: number): Chain {
  return layers.map((layer): Chain => {
    const { permittivity, permeability } = mediumAt(layer, frequency);
    const root = squareRoot(minus(times(permittivity, permeability), [s, 0]));
    const impedance = polarisation === "TE" ? over(permeability, root) : over(root, permittivity);

    const length = Math.min(wavenumber(frequency) * layer.thickness, DEEPEST / Math.abs(root[1]));
    const forth = exponential(times([0, length], root)), back = over(ONE, forth);
    const cosh = scaled(plus(forth, back), 1 / 2), sinh = scaled(minus(forth, back), 1 / 2);
    return [cosh, times(sinh, impedance), over(sinh, impedance), cosh];
  }).reduce(([a, b, c, d], [e, f, g, h]) => [
    plus(times(a, e), times(b, g)),
    plus(times(a, f), times(b, h)),
    plus(times(c, e), times(d, g)),
    plus(times(c, f), times(d, h)),
  ]);
}

/** A surface's reflections R₊ and R₋ of a wave from either side, and its transmission T. */
export function scatteringOf(response: Response, polarisation: Polarisation, s: number): [Complex, Complex, Complex] {
  const { electric, magnetic, cross } = response(polarisation, s);
  const wave = Math.sqrt(1 - s) ** (polarisation === "TM" ? 1 : -1);
  const e = scaled(electric, wave / 2), m = scaled(magnetic, 1 / (2 * wave));

  const square = scaled(times(cross, cross), 1 / 4), both = plus(times(e, m), square);
  const share = (part: Complex): Complex => over(part, plus(plus(ONE, both), plus(e, m)));
  return [share(plus(minus(m, e), cross)), share(minus(minus(m, e), cross)), share(minus(ONE, both))];
}

/** Rings of directions, of equal steps in cos θ. */
const RINGS = 10;

/** The RMS difference in the waves that leave two surfaces, when power falls on them evenly from all directions. */
export function differenceOf(first: Response, second: Response): number {
  let sum = 0;
  for (let ring = 0; ring < RINGS; ring++) {
    const cosine = (ring + 0.5) / RINGS;
    for (const polarisation of ["TE", "TM"] as const) {
      const [a, b] = [first, second].map((response) => scatteringOf(response, polarisation, 1 - cosine ** 2));
      const [outer, inner, through] = a.map((wave, i) => Math.hypot(...minus(wave, b[i])) ** 2);
      sum += cosine * (Math.max(outer, inner) + through) / RINGS;
    }
  }
  return Math.sqrt(sum);
}
