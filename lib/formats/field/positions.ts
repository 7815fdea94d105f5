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
  // For the first reading at each place, the latest position there.
  const first = firstAlike(places, 3), latest = new Int32Array(count).fill(-1);
  const completes = (position: number, reading: number): boolean => {
    if (size[position] === 3) return false;
    const normal = cross(vectorAt(polarisations, held[2 * position]), vectorAt(polarisations, reading));
    if (size[position] === 1) return norm(normal) > PARALLEL;
    return Math.abs(dot(normal, vectorAt(polarisations, held[2 * position + 1]))) > PARALLEL;
  };

  let total = 0;
  for (let reading = 0; reading < count; reading++) {
    let position = latest[first[reading]];
    for (let visit = 1; position >= 0 && !completes(position, reading); visit++) {
      position = visit < VISITS_SEARCHED ? earlier[position] : -1;
    }
    if (position < 0) {
      position = total++;
      positions.set(vectorAt(places, reading), 3 * position);
      earlier[position] = latest[first[reading]];
      latest[first[reading]] = position;
    }
    if (size[position] < 2) held[2 * position + size[position]] = reading;
    size[position]++;
    positionOf[reading] = position;
  }
  return { zone: "near", positions: positions.slice(0, 3 * total), positionOf, polarisations };
}

/** For each row of `width` numbers, the index of the first row that equals it. */
export function firstAlike(rows: Float64Array, width: number): Int32Array {
  const count = rows.length / width, first = new Int32Array(count);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))).fill(-1);
  const equal = (a: number, b: number): boolean => {
    for (let i = 0; i < width; i++) if (rows[width * a + i] !== rows[width * b + i]) return false;
    return true;
  };
  for (let row = 0; row < count; row++) {
    let slot = hash(rows, width * row, width) & (slots.length - 1);
    while (slots[slot] >= 0 && !equal(slots[slot], row)) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) slots[slot] = row;
    first[row] = slots[slot];
  }
  return first;
}

const number = new Float64Array(1), words = new Int32Array(number.buffer);

function hash(numbers: Float64Array, start: number, count: number): number {
  let mixed = 0;
  for (let at = start; at < start + count; at++) {
    // Adding zero turns −0 into 0.
    number[0] = numbers[at] + 0;
    for (let i = 0; i < words.length; i++) {
      mixed = Math.imul(mixed ^ words[i], 0x85ebca6b);
      mixed ^= mixed >>> 15;
    }
  }
  return mixed;
}
