/** Programs differ on the sign of E_θ and E_φ where θ is negative or past 180°. A field's smoothness tells. */
import { ANGLE_TOLERANCE } from "../../pattern/grid.ts";
import { wrapDegrees } from "../../pattern/field.ts";

/**
 * The sample (−θ, φ) lies in the direction (θ, φ + 180°). If "signed", its components are along θ̂ and φ̂ continued
 * through the pole, which are that direction's negated. If "unsigned" they are that direction's own, and "with the
 * pole" so are those at θ = 0.
 */
export type NegativeTheta = "signed" | "unsigned" | "unsigned, with the pole";

/** A cut is smooth if its differences hold less than this share of what unrelated values would give them. */
const SMOOTH = 0.05;
/** How many times rougher the format's own rule must make the cuts, to be overruled. */
const DECISIVE = 10;
/** In degrees. Samples further from a pole do not cross it. */
const WIDEST_STEP = 60;

/** A sample of a cut, at an angle in degrees from the pole that the cut goes through. */
interface Node {
  offset: number;
  position: number;
}

/** θ in [−180, 180], with the rounding of a file in radians taken off the poles. */
export function signedTheta(theta: number): number {
  if (Math.abs(theta) < 1e-9) return 0;
  if (Math.abs(Math.abs(theta) - 180) < 1e-3) return Math.sign(theta) * 180;
  return Math.abs(theta) > 180 ? signedTheta(wrapDegrees(theta + 180) - 180) : theta;
}

/** A copy of pairs of θ and φ, with each θ so. */
export function withSignedTheta(angles: Float64Array): Float64Array {
  const signed = angles.slice();
  for (let at = 0; at < signed.length; at += 2) signed[at] = signedTheta(signed[at]);
  return signed;
}

/** Brings signed angles and their E_θ and E_φ to θ ≥ 0 and φ in [0, 360), in place. */
export function foldTheta(angles: Float64Array, values: Float64Array, rule: NegativeTheta): void {
  const negativePole = rule === "unsigned, with the pole" && hasNegativeTheta(angles);
  for (let i = 0; i < angles.length / 2; i++) {
    const theta = angles[2 * i];
    if (theta < 0 ? rule === "signed" : theta === 0 && negativePole) {
      for (let at = 4 * i; at < 4 * i + 4; at++) values[at] = -values[at];
    }
    angles[2 * i] = Math.abs(theta);
    angles[2 * i + 1] = wrapDegrees(angles[2 * i + 1] + (theta < 0 ? 180 : 0));
  }
}

/** Whether any θ of these pairs of angles lies outside 0 to 180°. */
export function hasNegativeTheta(angles: Float64Array): boolean {
  for (let at = 0; at < angles.length; at += 2) if (signedTheta(angles[at]) < 0) return true;
  return false;
}

/** The `usual` rule, unless only the other makes the cuts through the poles smooth. `angles` have a signed θ. */
export function smoothRule(
  angles: Float64Array,
  values: Float64Array,
  usual: NegativeTheta,
  warn: (message: string) => void,
): NegativeTheta {
  if (!hasNegativeTheta(angles)) return usual;
  let signed = 0, unsigned = 0, unrelated = 0;
  for (const cut of [...cutsThrough(0, angles), ...cutsThrough(180, angles)]) {
    const [asWritten, turned] = [1, -1].map((side) =>
      // The pole may belong to either side.
      Math.min(...[1, -1].map((pole) => roughness(cut, values, ({ offset }) => offset ? offset < 0 ? side : 1 : pole)))
    );
    signed += asWritten;
    unsigned += turned;
    for (const { position } of cut) {
      unrelated += Math.hypot(...values.subarray(4 * position, 4 * position + 4)) ** 2 / cut.length;
    }
  }
  const [own, other] = usual === "signed" ? [signed, unsigned] : [unsigned, signed];
  if (!(other < SMOOTH * unrelated && own > DECISIVE * other && own > SMOOTH * unrelated)) return usual;
  warn(
    `The field is smooth across the pole only if E_θ and E_φ at a negative θ are ${
      usual === "signed" ? "" : "minus "
    }` +
      "those of the same direction at a positive θ, so they are taken to be.",
  );
  return usual === "signed" ? "unsigned" : "signed";
}

/** For each φ, the pole and the two nearest samples on each side of it, if they are enough to judge by. */
function cutsThrough(pole: 0 | 180, angles: Float64Array): Node[][] {
  const offsetOf = (i: number): number => angles[2 * i] - (angles[2 * i] > 0 ? pole : -pole);
  let step = Infinity;
  for (let i = 0; i < angles.length / 2; i++) {
    if (Math.abs(offsetOf(i)) > ANGLE_TOLERANCE) step = Math.min(step, Math.abs(offsetOf(i)));
  }
  if (step > WIDEST_STEP + ANGLE_TOLERANCE) return [];
  const cuts = new Map<number, Map<number, Node>>();
  for (let position = 0; position < angles.length / 2; position++) {
    // Rows that miss the pole lie at one and three half steps from it.
    const offset = Math.round(offsetOf(position) / step * 100) / 100;
    if (Math.abs(offset) > 3.1) continue;
    const cut = cuts.getOrInsertComputed(Math.round(angles[2 * position + 1] * 100), () => new Map());
    cut.getOrInsert(offset, { offset, position });
  }
  return [...cuts.values()].flatMap((cut) => {
    const nodes = [...cut.values()].sort((a, b) => a.offset - b.offset);
    const before = nodes.filter(({ offset }) => offset < 0).slice(-2);
    const after = nodes.filter(({ offset }) => offset > 0).slice(0, 2);
    const all = [...before, ...nodes.filter(({ offset }) => offset === 0), ...after];
    return all.length >= 4 ? [all] : [];
  });
}

/**
 * The mean square of the two divided differences of highest order but one, Σ wᵢ·fᵢ with wᵢ ∝ 1/Π(tᵢ − tⱼ). With
 * Σ wᵢ² = 1, unrelated values give their own mean square.
 */
function roughness(cut: Node[], values: Float64Array, sign: (node: Node) => number): number {
  let sum = 0;
  for (const nodes of [cut.slice(1), cut.slice(0, -1)]) {
    const weights = nodes.map((a) => sign(a) / nodes.reduce((product, b) => product * (a.offset - b.offset || 1), 1));
    for (let part = 0; part < 4; part++) {
      const difference = nodes.reduce((total, { position }, i) => total + weights[i] * values[4 * position + part], 0);
      sum += (difference / Math.hypot(...weights)) ** 2;
    }
  }
  return sum / 2;
}
