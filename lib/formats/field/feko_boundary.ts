/** E and H on the six faces of a box, as Feko's near-field files of a Cartesian boundary. */
import type { Bounds } from "../../geometry/mesh.ts";
import { scientific } from "./writer.ts";

/** A box along the axes, and how many evenly spaced points lie along each of them, both ends included. */
export interface Boundary extends Bounds {
  counts: readonly number[];
}

/** One field on a boundary at one frequency. */
export interface BoundaryField {
  /** In Hz. */
  frequency: number;
  boundary: Boundary;
  /** For each of `boundaryPositions`: Re x, Im x, Re y, Im y, Re z, Im z. */
  values: Float64Array;
}

/**
 * x, y, z of every point of the faces at least x, greatest x, and so on to greatest z. Each face has its own rim, and
 * on it the earlier axis varies fastest.
 */
export function boundaryPositions({ min, max, counts }: Boundary): Float64Array {
  const positions: number[] = [];
  for (let normal = 0; normal < 3; normal++) {
    const [fast, slow] = [0, 1, 2].filter((axis) => axis !== normal);
    for (const end of [0, counts[normal] - 1]) {
      for (let i = 0; i < counts[fast] * counts[slow]; i++) {
        const node = [0, 0, 0].with(normal, end).with(fast, i % counts[fast]).with(slow, Math.floor(i / counts[fast]));
        positions.push(...node.map((n, axis) => min[axis] + (max[axis] - min[axis]) * n / (counts[axis] - 1)));
      }
    }
  }
  return Float64Array.from(positions);
}

/** The lines of an .efe file, in V/m, or of an .hfe file, in A/m. */
export function* boundaryLines(letter: "E" | "H", fields: BoundaryField[]): Iterable<string> {
  const kind = letter === "E" ? "Electric" : "Magnetic";
  const names = ["X", "Y", "Z", ...["x", "y", "z"].flatMap((axis) => [`Re(${letter}${axis})`, `Im(${letter}${axis})`])];
  yield* [`##File Type: ${kind} Near Field`, "##File Format: 7", "##Source: nearfar"];
  for (const { frequency, boundary, values } of fields) {
    yield* ["", `#Frequency: ${scientific(frequency)}`, "#Coordinate System: Cartesian Boundary"];
    yield* boundary.counts.map((count, axis) => `#No. of ${names[axis]} Samples: ${count}`);
    yield* [`#Result Type: ${kind} Field Values`, "#Excluded Faces Key: 0", "#No. of Header Lines: 1"];
    yield `#${names.map((name) => `"${name}"`.padStart(17)).join(" ")}`;
    const positions = boundaryPositions(boundary);
    for (let i = 0; i < positions.length / 3; i++) {
      yield scientific(...positions.subarray(3 * i, 3 * i + 3), ...values.subarray(6 * i, 6 * i + 6));
    }
  }
}
