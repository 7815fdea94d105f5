import { cross, dot, norm, vectorAt } from "../../common/vector.ts";
import type { Points } from "../../pattern/field.ts";

/** The sine of the angle below which two polarisations count as one. */
const PARALLEL = 1e-3;
/** How many earlier visits to a place are searched for one that a reading completes. */
const VISITS_SEARCHED = 8;

/**
 * Gathers readings, each with its own x, y, z, into positions. Readings at one place share a position while their
 * polarisations are independent; one that tells nothing new starts a repeat, as at the pole of a grid.
 */
export function gatherPositions(places: Float64Array, polarisations: Float64Array): Points {
  const count = places.length / 3, positionOf = new Uint32Array(count);
  const positions = new Float64Array(3 * count);
  // For each position: its first two readings, how many it has, and the visit to the same place before it.
  const held = new Uint32Array(2 * count), size = new Uint8Array(count), earlier = new Int32Array(count);
  const latest = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))).fill(-1);
  const completes = (position: number, reading: number): boolean => {
    if (size[position] === 3) return false;
    const normal = cross(vectorAt(polarisations, held[2 * position]), vectorAt(polarisations, reading));
    if (size[position] === 1) return norm(normal) > PARALLEL;
    return Math.abs(dot(normal, vectorAt(polarisations, held[2 * position + 1]))) > PARALLEL;
  };

  let total = 0;
  for (let reading = 0; reading < count; reading++) {
    const x = places[3 * reading], y = places[3 * reading + 1], z = places[3 * reading + 2];
    let slot = hash(x, y, z) & (latest.length - 1), position: number;
    while ((position = latest[slot]) >= 0) {
      if (positions[3 * position] === x && positions[3 * position + 1] === y && positions[3 * position + 2] === z) {
        break;
      }
      slot = (slot + 1) & (latest.length - 1);
    }
    for (let visit = 1; position >= 0 && !completes(position, reading); visit++) {
      position = visit < VISITS_SEARCHED ? earlier[position] : -1;
    }
    if (position < 0) {
      position = total++;
      positions.set([x, y, z], 3 * position);
      earlier[position] = latest[slot];
      latest[slot] = position;
    }
    if (size[position] < 2) held[2 * position + size[position]] = reading;
    size[position]++;
    positionOf[reading] = position;
  }
  return { zone: "near", positions: positions.slice(0, 3 * total), positionOf, polarisations };
}

const coordinates = new Float64Array(3), words = new Int32Array(coordinates.buffer);

function hash(x: number, y: number, z: number): number {
  // Adding zero turns −0 into 0.
  coordinates[0] = x + 0;
  coordinates[1] = y + 0;
  coordinates[2] = z + 0;
  let mixed = 0;
  for (let i = 0; i < words.length; i++) {
    mixed = Math.imul(mixed ^ words[i], 0x85ebca6b);
    mixed ^= mixed >>> 15;
  }
  return mixed;
}
