/** How a flat ground reflects plane waves. */
import { minus, ONE, over, plus, squareRoot } from "../../common/complex.ts";
import { SPEED_OF_LIGHT } from "../../common/constants.ts";
import { type Complex, times } from "../../common/vector.ts";
import { realGround } from "../../geometry/ground.ts";
import type { Substance } from "../../geometry/medium.ts";
import type { Term } from "../family.ts";
import type { Space } from "../medium.ts";

/**
 * The factors on a current's own field, which is E for an electric one and H for a magnetic one: where that lies
 * across the plane of incidence, and where it lies in it. Metal has −1 and 1 for E, and 1 and −1 for H.
 */
export type Reflection = [across: Complex, within: Complex];

/** What a space's ground is made of. There is nothing for metal, or for no ground. */
export function soilOf({ ground, wavenumber }: Space): Substance | undefined {
  return realGround(ground, wavenumber * SPEED_OF_LIGHT / (2 * Math.PI));
}

/** Fresnel's formulas. q is the cosine of the angle from the vertical, and −jα for an evanescent wave. */
export function reflectionAt({ permittivity, permeability }: Substance, kind: Term["kind"], q: Complex): Reflection {
  // The wave in the ground decays downwards, also where there is no loss to settle the root's sign.
  const [re, im] = squareRoot(plus(minus(times(permittivity, permeability), ONE), times(q, q)));
  const below: Complex = [re, -Math.abs(im)];

  const ratio = (constant: Complex): Complex => {
    const above = times(constant, q), sum = plus(above, below);
    return sum[0] || sum[1] ? over(minus(above, below), sum) : [0, 0];
  };
  const [te, tm] = [ratio(permeability), ratio(permittivity)];
  return kind === "electric" ? [te, tm] : [tm, te];
}

/** The strength of the image in statics, (ε − 1)/(ε + 1), and for a magnetic current the same of μ. */
export function staticImage({ permittivity, permeability }: Substance, kind: Term["kind"]): Complex {
  const constant = kind === "electric" ? permittivity : permeability;
  return over(minus(constant, ONE), plus(constant, ONE));
}
