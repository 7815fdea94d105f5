/** Where a positioner can go, as far as its stops and its skips tell. */
import { DEGREE } from "../common/constants.ts";
import { scale } from "../common/vector.ts";
import { type Points, sphericalFrame } from "../pattern/field.ts";
import type { Place } from "./reply.ts";

/** A skip casts doubt this far round it, in radians. Some 70 skips so cover a sphere, and a few cover a mast. */
const DOUBT = 20 * DEGREE;
/** Places this close, relative to the radius, are one. */
const SAME = 1e-6;

export class Reach {
  /** From each candidate to the nearest place that was read, and to the nearest that was skipped, in radii. */
  readonly #toRead: Float64Array;
  readonly #toSkipped: Float64Array;

  constructor(private readonly candidates: Points) {
    this.#toRead = new Float64Array(candidates.positions.length / 3).fill(Infinity);
    this.#toSkipped = this.#toRead.slice();
  }

  noteRead(place: Place): void {
    this.#approach(this.#toRead, place);
  }

  noteSkipped(place: Place): void {
    this.#approach(this.#toSkipped, place);
  }

  get hasSkips(): boolean {
    return this.#toSkipped[0] < Infinity;
  }

  isSkipped(candidate: number): boolean {
    return this.#toSkipped[candidate] <= SAME;
  }

  /** A candidate probably fares as its nearest neighbour did. A zone's edge is so found as the scan grows denser. */
  isLikely(candidate: number): boolean {
    return this.#toSkipped[candidate] > Math.min(this.#toRead[candidate], DOUBT);
  }

  #approach(distances: Float64Array, { theta, phi, radius }: Place): void {
    const { positions } = this.candidates;
    const [x, y, z] = scale(sphericalFrame(theta, phi)[0], radius);
    for (let i = 0; i < distances.length; i++) {
      const square = (positions[3 * i] - x) ** 2 + (positions[3 * i + 1] - y) ** 2 + (positions[3 * i + 2] - z) ** 2;
      distances[i] = Math.min(distances[i], Math.sqrt(square) / radius);
    }
  }
}
