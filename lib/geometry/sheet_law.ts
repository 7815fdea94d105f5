/**
 * The condition that stands for thin layers (a generalised sheet transition condition: Idemen, 1990; Kuester and
 * others, 2003), fitted to their exact response. With E and H the means of the two sides, in units where η = 1:
 *
 *     E = Z_J·J + cross·n × M        H = Z_M·M + cross·n × J
 *
 * The currents along the normal, Jn and Mn, answer the normal fields, which only oblique waves have. Each radiates as
 * a tangential current of the other kind that runs in loops: Jn as M = n × ∇φ, and Mn as J = n × ∇ψ.
 */
import { magnitude, minus, ONE, over, plus, scaled, ZERO } from "../common/complex.ts";
import { type Complex, times } from "../common/vector.ts";
import type { Polarisation, Response, Susceptibility } from "./slab.ts";

/** The currents of a surface: electric and magnetic, along it and along its normal. */
export type CurrentName = "J" | "M" | "Jn" | "Mn";

/** How one current answers a wave for which sin²θ = s. */
export interface Branch {
  /** J and M meet `impedance` + `slope`·s, the slope only if they have a divergence. Loops meet that over s. */
  impedance: Complex;
  slope: Complex;
  /** Its share of the term in n ×. */
  cross: Complex;
}

/** A branch for each current that flows. */
export type SheetLaw = { J: Branch } & Partial<Record<CurrentName, Branch>>;

/** The sin²θ at which the terms for oblique waves are exact. */
const OBLIQUE = 0.6;

/** A second one, of a wave that is bound to the surface, at which a coating is exact too. */
const CREEPING = 1.7;

/** A susceptibility below this is air, and keeps its impedance finite. */
const LEAST = 1e-12;

/** A current that does not flow. */
const ABSENT: Branch = { impedance: [0, -1 / LEAST], slope: ZERO, cross: ZERO };

/** For each wave: the current that has a divergence, the one across the plane of incidence, and the normal one. */
const ROLES = { TM: ["J", "M", "Jn"], TE: ["M", "J", "Mn"] } as const;

/** The law of J alone. */
export function resistive(impedance: Complex): SheetLaw {
  return { J: { impedance, slope: ZERO, cross: ZERO } };
}

/** The law, with J and these other currents, that is exact along the normal and as near as it can be at a slant. */
export function fitLaw(exact: Response, others: readonly CurrentName[]): SheetLaw {
  const head = exact("TM", 0), hasM = others.includes("M");
  const { J, M, cross } = hasM ? impedancesOf(head) : { J: inverse(head.electric), M: ZERO, cross: ZERO };
  const law: SheetLaw = { J: { impedance: J, slope: ZERO, cross } };
  if (hasM) law.M = { impedance: M, slope: ZERO, cross };

  for (const polarisation of ["TM", "TE"] as const) {
    const [lengthwise, , normal] = ROLES[polarisation], own = law[lengthwise];
    const slanted = exact(polarisation, OBLIQUE);
    const lacking = (part: keyof Hybrid, s = OBLIQUE): Complex =>
      minus(hybridOf(exact(polarisation, s), polarisation)[part], hybridOfLaw(law, polarisation, s)[part]);
    if (others.includes(normal)) {
      const creeping = magnitude(J) === 0 ? lacking("admittance", CREEPING) : undefined;
      law[normal] = loops(lacking("admittance"), lacking("coupling"), creeping);
    }
    if (!own) continue;

    const change = hasM && !law[normal]
      ? minus(impedancesOf(slanted)[lengthwise], own.impedance)
      : lacking("impedance");
    own.slope = scaled(change, 1 / OBLIQUE);
  }
  return law;
}

/** How a flat surface with this law answers plane waves. */
export function responseOf(law: SheetLaw): Response {
  return (polarisation, s) => {
    const { impedance, admittance, coupling } = hybridOfLaw(law, polarisation, s);
    const own = inverse(impedance), cross = times(coupling, own), dual = minus(admittance, times(coupling, cross));
    return polarisation === "TM" ? { electric: own, magnetic: dual, cross } : { electric: dual, magnetic: own, cross };
  };
}

function inverse(value: Complex): Complex {
  return over(ONE, magnitude(value) > LEAST ? value : [0, LEAST]);
}

/** Z_J, Z_M and the cross term, from the inverse of the susceptibility. */
function impedancesOf({ electric, magnetic, cross }: Susceptibility): Record<"J" | "M" | "cross", Complex> {
  const determinant = plus(times(electric, magnetic), times(cross, cross));
  if (magnitude(determinant) < LEAST ** 2) return { J: inverse(electric), M: inverse(magnetic), cross: ZERO };
  return { J: over(magnetic, determinant), M: over(electric, determinant), cross: over(cross, determinant) };
}

/**
 * A response in the form in which branches add. For a TM wave, E = impedance·J + coupling·H and
 * M = admittance·H + coupling·J. A TE wave is its dual.
 */
type Hybrid = Record<"impedance" | "admittance" | "coupling", Complex>;

function hybridOf({ electric, magnetic, cross }: Susceptibility, polarisation: Polarisation): Hybrid {
  const [own, dual] = polarisation === "TM" ? [electric, magnetic] : [magnetic, electric];
  const impedance = inverse(own), coupling = times(cross, impedance);
  return { impedance, coupling, admittance: plus(dual, times(coupling, cross)) };
}

function hybridOfLaw(law: SheetLaw, polarisation: Polarisation, s: number): Hybrid {
  const [lengthwise, crosswise, normal] = ROLES[polarisation].map((name) => law[name] ?? ABSENT);
  const withSlope = ({ impedance, slope }: Branch): Complex => plus(impedance, scaled(slope, s));
  // Metal has no Z_J. A trace of one keeps its admittance finite.
  const paths = [
    [over(ONE, plus(crosswise.impedance, [1e-9, 0])), crosswise.cross],
    [over([s, 0], withSlope(normal)), normal.cross],
  ];

  return paths.reduce((sum, [admittance, cross]) => ({
    admittance: plus(sum.admittance, admittance),
    coupling: plus(sum.coupling, times(admittance, cross)),
    impedance: plus(sum.impedance, times(admittance, times(cross, cross))),
  }), { impedance: withSlope(lengthwise), admittance: ZERO, coupling: ZERO });
}

/**
 * The loops that add this admittance and coupling for the oblique wave. On metal, the slope gives them the admittance
 * `creeping` too. Elsewhere it is a twelfth of the admittance, as in a thin slab: without that a capacitive layer
 * would resonate at a ripple about three thicknesses long.
 */
function loops(admittance: Complex, coupling: Complex, creeping?: Complex): Branch {
  const whole = scaled(inverse(admittance), OBLIQUE);
  const slope: Complex = creeping
    ? scaled(minus(scaled(inverse(creeping), CREEPING), whole), 1 / (CREEPING - OBLIQUE))
    : [0, whole[1] < 0 ? -1 / (12 * magnitude(whole)) : 0];
  return { impedance: minus(whole, scaled(slope, OBLIQUE)), slope, cross: times(coupling, inverse(admittance)) };
}
