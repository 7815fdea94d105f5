/** At a pole every φ gives the same vector, which tells a wrong basis or sign from a right one. */
import { ANGLE_TOLERANCE } from "../../pattern/grid.ts";
import { cosine, sine } from "../../pattern/trigonometry.ts";
import { type Components, fromPolar, toThetaPhi } from "./components.ts";
import { peakOf } from "./format.ts";

/** Re and Im of the components along x, and then along y. */
type Transverse = number[];

const POLES = [0, 180];
/** A pole with less than this share of the peak's power may be a null, whose values are noise. */
const NULL = 1e-3;
/** Below this share, a range's stray signals can spoil a pole. */
const STRONG = 0.1;
/** Of the power at a pole, one dead channel leaves half unexplained by a single vector, and a wrong basis all. */
const WRONG_BASIS = 0.6;
/** In degrees. A row further from the pole says little about it. */
const NEIGHBOURING = 45;

/** The components with the axes that make each pole one vector, if theirs are `unsure`. θ may be signed. */
export function axesAtPoles(
  angles: Float64Array,
  values: Float64Array,
  components: Components,
  warn: (message: string) => void,
): Components {
  if (!components.unsure) return components;
  const weakest = NULL * peakOf(values, 4) ** 2;
  const [spherical, ludwig] = (["theta-phi", "ludwig-3"] as const).map((axes) =>
    POLES.reduce((sum, pole) => {
      const vectors = positionsAt(pole, angles).map((i) => {
        const own = values.slice(4 * i, 4 * i + 4);
        toThetaPhi(own, 0, angles[2 * i], angles[2 * i + 1], { ...components, axes });
        return toTransverse(own, pole, angles[2 * i + 1]);
      });
      return sum + (meanPower(vectors) > weakest ? spread(vectors) : 0);
    }, 0)
  );
  if (Math.abs(spherical - ludwig) > 0.02) {
    return { ...components, axes: spherical < ludwig ? "theta-phi" : "ludwig-3" };
  }
  warn(
    "Nothing at a pole shows whether the circular components are made of spherical or of Ludwig-3 ones: " +
      `${components.axes === "ludwig-3" ? "Ludwig-3" : "spherical"} is assumed.`,
  );
  return components;
}

/** Whether a pole is one vector only once E_φ is negated, as it also is if φ runs the other way. */
export function isPhiReversed(angles: Float64Array, values: Float64Array): boolean {
  return POLES.some((pole) => {
    const positions = positionsAt(pole, angles);
    const spreadWith = (sign: number): number =>
      spread(positions.map((i) => {
        const parts = [values[4 * i], values[4 * i + 1], sign * values[4 * i + 2], sign * values[4 * i + 3]];
        return toTransverse(parts, pole, angles[2 * i + 1]);
      }));
    return positions.length >= 3 && spreadWith(1) > WRONG_BASIS && spreadWith(-1) < 0.02;
  });
}

/**
 * Corrects, in place, samples at a pole that are negated or in the basis of φ = 0, where that makes the pole one vector
 * and the next row bears it out. A pole that is one vector already is negated only if its `signInDoubt`.
 */
export function mendPoles(
  angles: Float64Array,
  values: Float64Array,
  signInDoubt: boolean,
  warn: (message: string) => void,
): void {
  for (const pole of POLES) {
    const vectorAt = (i: number, phi = angles[2 * i + 1]): Transverse =>
      toTransverse(values.subarray(4 * i, 4 * i + 4), pole, phi);
    const positions = positionsAt(pole, angles), written = positions.map((i) => vectorAt(i));
    const scatter = spread(written);
    if (!meanPower(written) || (scatter < 1e-4 && !signInDoubt)) continue;

    const ring = nextRow(pole, angles).map((i) => vectorAt(i)), around = mean(ring);
    const isBorneOut = (vector: Transverse): boolean =>
      spread(ring) < 0.75 && distance(vector, around) < 0.5 * meanPower([around]);
    const readings = positions.map((i) => [vectorAt(i), vectorAt(i, 0)].flatMap((each) => [each, negated(each)]));
    const mended = [
      ...scatter < 1e-4 ? [] : readings[0].map((vector) => readings.map((options) => nearest(options, vector)))
        .filter((vectors) => spread(vectors) < 0.05 * scatter),
      ...signInDoubt && scatter < 0.25 ? [written.map(negated)] : [],
    ].find((vectors) => isBorneOut(mean(vectors)));

    if (mended) {
      positions.forEach((i, k) => values.set(fromTransverse(mended[k], pole, angles[2 * i + 1]), 4 * i));
      warn(`Values at θ = ${pole}° that had the basis of another φ are turned to agree with their neighbours.`);
    } else if (scatter > WRONG_BASIS && meanPower(written) > STRONG * peakOf(values, 4) ** 2) {
      warn(
        `The values at θ = ${pole}° are not one vector, as a field's are. Check the names and signs of the components.`,
      );
    }
  }
}

function positionsAt(theta: number, angles: Float64Array): number[] {
  const found: number[] = [];
  for (let i = 0; i < angles.length / 2; i++) {
    if (Math.abs(Math.abs(angles[2 * i]) - theta) < ANGLE_TOLERANCE) found.push(i);
  }
  return found;
}

function nextRow(pole: number, angles: Float64Array): number[] {
  let gap = Infinity;
  for (let at = 0; at < angles.length; at += 2) {
    if (Math.abs(angles[at] - pole) > 2 * ANGLE_TOLERANCE) gap = Math.min(gap, Math.abs(angles[at] - pole));
  }
  return gap > NEIGHBOURING + ANGLE_TOLERANCE ? [] : positionsAt(Math.abs(pole - gap), angles);
}

/** At the poles θ̂ = ±(cos φ, sin φ) and φ̂ = (−sin φ, cos φ). */
function toTransverse(parts: ArrayLike<number>, pole: number, phi: number): Transverse {
  const a = parts[0], b = parts[1], c = parts[2], d = parts[3];
  const cos = cosine(phi), sin = sine(phi), up = pole ? -1 : 1;
  return [up * a * cos - c * sin, up * b * cos - d * sin, up * a * sin + c * cos, up * b * sin + d * cos];
}

function fromTransverse([a, b, c, d]: Transverse, pole: number, phi: number): number[] {
  const [cos, sin] = fromPolar(1, phi), up = pole ? -1 : 1;
  return [up * (a * cos + c * sin), up * (b * cos + d * sin), c * cos - a * sin, d * cos - b * sin];
}

function negated(vector: Transverse): Transverse {
  return vector.map((part) => -part);
}

/** The square of the distance between two vectors. */
function distance(a: Transverse, b: Transverse): number {
  return a.reduce((sum, part, i) => sum + (part - b[i]) ** 2, 0);
}

function nearest(options: Transverse[], target: Transverse): Transverse {
  return options.reduce((best, option) => distance(option, target) < distance(best, target) ? option : best);
}

function mean(vectors: Transverse[]): Transverse {
  return [0, 1, 2, 3].map((part) => vectors.reduce((sum, vector) => sum + vector[part], 0) / vectors.length);
}

function meanPower(vectors: Transverse[]): number {
  return vectors.reduce((sum, vector) => sum + distance(vector, [0, 0, 0, 0]), 0) / vectors.length;
}

/** The share of the vectors' power that their mean does not explain. */
function spread(vectors: Transverse[]): number {
  return 1 - meanPower([mean(vectors)]) / meanPower(vectors);
}
