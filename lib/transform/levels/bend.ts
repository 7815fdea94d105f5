/** Smooth changes of phase across a beam, which are those that its levels hold least firmly. */
import type { Random } from "../../common/random.ts";
import { dot, unit, type Vector } from "../../common/vector.ts";
import { rowPowers } from "../../inference/prior.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { Surface } from "./surfaces.ts";

/** Gives each column a tilt, curves and a turn between the polarisations, each of this RMS `size` in radians. */
export type Bend = (columns: Matrix, size: number, random: Random) => Matrix;

/** For these weighted readings, and the polarisation of each. */
export function benderOf(weighted: Matrix, surfaces: Surface[], channels: Uint8Array): Bend {
  // Each reading's place, from the middle of its surface's power, over that power's width.
  const powers = rowPowers(weighted), places: Vector[] = [];
  for (const { field: { positions, positionOf }, readings } of surfaces) {
    const all = readings.reduce((sum, at) => sum + powers[at], 0);
    const mean = (of: (i: number) => number): number =>
      readings.reduce((sum, at, i) => sum + powers[at] * of(i), 0) / all;
    const middle = [0, 1, 2].map((axis) => mean((i) => positions[3 * positionOf[i] + axis]));
    const offset = (i: number): number[] => middle.map((own, axis) => positions[3 * positionOf[i] + axis] - own);
    const width = Math.sqrt(mean((i) => Math.hypot(...offset(i)) ** 2) / 2) || 1;
    readings.forEach((at, i) => places[at] = offset(i).map((x) => x / width) as [number, number, number]);
  }

  return (columns, size, { normal }) => {
    const bent = columns.copy(), factors = new Float64Array(2 * columns.rows);
    for (let j = 0; j < columns.cols; j++) {
      const [first, second] = [0, 1].map(() => unit([normal(), normal(), normal()]));
      const [tilt, bow, otherBow, focus, turn] = Array.from({ length: 5 }, () => size * normal());
      places.forEach((place, at) => {
        const a = dot(first, place), b = dot(second, place);
        const phase = (tilt / 2 + bow * a) * a + otherBow * b * b + focus * dot(place, place) / 2 + turn * channels[at];
        factors[2 * at] = Math.cos(phase);
        factors[2 * at + 1] = Math.sin(phase);
      });
      bent.columnRange(j, 1).multiplyRows(factors);
    }
    return bent;
  };
}
