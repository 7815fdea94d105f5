// A small antenna in a room, in closed form.
import { seededRandom } from "../../lib/common/random.ts";
import { type Complex, times, type Vector } from "../../lib/common/vector.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import type { Field, Points } from "../../lib/pattern/field.ts";
import { dipole, dipoleField } from "./dipoles.ts";

/** Dipoles that are fed through a resonance and a delay in seconds. */
export interface Part {
  dipoles: Dipole[];
  /** Its factor at a frequency. */
  feed(frequency: number): Complex;
}

/** Random dipoles in a cube of this side, in metres. */
export function randomDipoles(seed: number, side = 0.04, centre: Vector = [0, 0, 0], count = 6): Dipole[] {
  const { uniform, normal } = seededRandom(seed);
  return Array.from({ length: count }, () => {
    const [x, y, z] = centre.map((middle) => middle + side * (uniform() - 0.5));
    return dipole("electric", [x, y, z], [normal(), normal(), normal()], [normal(), normal()]);
  });
}

/** 1/(1 + jQ·(f/f₀ − f₀/f)). */
export function resonance(quality: number, centre = 3.7e9): Part["feed"] {
  return (frequency) => {
    const detuning = quality * (frequency / centre - centre / frequency);
    return [1 / (1 + detuning ** 2), -detuning / (1 + detuning ** 2)];
  };
}

/** The same part, weaker and later, and turned about z and then about x by an angle in radians. */
export function echoOf({ dipoles, feed }: Part, levelDb: number, delayNs: number, turn: number): Part {
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const turned = ([x, y, z]: Vector): Vector => {
    const across = sin * x + cos * y;
    return [cos * x - sin * y, cos * across - sin * z, sin * across + cos * z];
  };
  return {
    dipoles: dipoles.map((one) => ({ ...one, position: turned(one.position), direction: turned(one.direction) })),
    feed(frequency) {
      const phase = -2e-9 * Math.PI * frequency * delayNs, size = 10 ** (levelDb / 20);
      return times(feed(frequency), [size * Math.cos(phase), size * Math.sin(phase)]);
    },
  };
}

/** The field of all the parts together. */
export function fieldOf<P extends Points>(parts: Part[], frequency: number, points: P): P & Field {
  const sum = Matrix.zeros(points.positionOf.length, 1, "double");
  for (const { dipoles, feed } of parts) {
    sum.add(Matrix.vector(dipoleField(dipoles, frequency, points).values), feed(frequency));
  }
  return { ...points, frequency, values: sum.data as Float64Array, conventionStated: true };
}

/** Even steps, with both ends. */
export function evenSteps(count: number, from = 3e9, to = 4.5e9): number[] {
  return Array.from({ length: count }, (_, i) => from + (to - from) * i / (count - 1));
}
