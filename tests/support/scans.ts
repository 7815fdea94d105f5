/** Scans that are not spheres, and an antenna to take them of. */
import type { Points } from "../../lib/pattern/field.ts";
import { dipole } from "./dipoles.ts";

/** Points from rows of [position, polarisations, boresight]. */
function pointsOf(rows: [number[], number[][], number[]][]): Points {
  return {
    zone: "near",
    positions: Float64Array.from(rows.flatMap(([position]) => position)),
    positionOf: Uint32Array.from(rows.flatMap(([, polarisations], i) => polarisations.map(() => i))),
    polarisations: Float64Array.from(rows.flatMap(([, polarisations]) => polarisations.flat())),
    boresights: Float64Array.from(rows.flatMap(([, polarisations, aim]) => polarisations.flatMap(() => aim))),
  };
}

/** A square about the z axis, read along x and y by a probe that faces it squarely. */
export function planePoints(count: number, step: number, z: number, polarisations = [[1, 0, 0], [0, 1, 0]]): Points {
  const at = (index: number) => step * (index - (count - 1) / 2);
  return pointsOf(Array.from({ length: count * count }, (_, i) => [
    [at(i % count), at(Math.floor(i / count)), z],
    polarisations,
    [0, 0, -1],
  ]));
}

/** A cylinder about the z axis, read along z and φ. */
export function cylinderPoints(rings: number, columns: number, radius: number, height: number): Points {
  return pointsOf(Array.from({ length: rings * columns }, (_, i) => {
    const cos = Math.cos(2 * Math.PI * i / columns), sin = Math.sin(2 * Math.PI * i / columns);
    const z = height * (Math.floor(i / columns) / (rings - 1) - 0.5);
    return [[radius * cos, radius * sin, z], [[0, 0, 1], [-sin, cos, 0]], [-cos, -sin, 0]];
  }));
}

/** Slanted dipoles on a square in z = 0, with a sine taper and a phase step in radians along x. */
export function taperedArray(count: number, spacing: number, phaseStep = 0) {
  const at = (index: number) => spacing * (index - (count - 1) / 2),
    taper = (index: number) => Math.sin(Math.PI * (index + 0.5) / count);
  return Array.from({ length: count * count }, (_, cell) => {
    const i = cell % count, j = Math.floor(cell / count), size = taper(i) * taper(j);
    return dipole("electric", [at(i), at(j), 0], [1, 0.3, 0], [
      size * Math.cos(phaseStep * i),
      -size * Math.sin(phaseStep * i),
    ]);
  });
}
