/** Seeded antennas of Hertzian dipoles, whose fields have closed forms. Lengths are in wavelengths, of 1 m. */
import { DEGREE, ETA } from "../../lib/common/constants.ts";
import type { Random } from "../../lib/common/random.ts";
import { add, type Complex, cross, scale, times, unit, type Vector } from "../../lib/common/vector.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import { dipole } from "../../tests/support/dipoles.ts";

export const ANTENNAS = ["small", "array", "ring", "back lobe", "off centre", "outside its box"] as const;

export type AntennaKind = typeof ANTENNAS[number];

/** An antenna, and the box that a user would put round it. */
export interface Specimen {
  dipoles: Dipole[];
  box: { center: Vector; size: Vector };
}

const ORIGIN: Vector = [0, 0, 0];
const SMALL_BOX = { center: ORIGIN, size: [0.4, 0.4, 0.4] } as const;
const FLAT_BOX = { center: ORIGIN, size: [1.4, 1.4, 0.3] } as const;
const OFFSET: Vector = [0.9, -0.5, 0.3];

export function between({ uniform }: Random, least: number, most: number): number {
  return least + (most - least) * uniform();
}

export function oneOf<T>({ uniform }: Random, choices: readonly T[]): T {
  return choices[Math.floor(choices.length * uniform())];
}

/** An antenna of one kind. One that is `large` does not fit its box, and is for a transform, which needs none. */
export function specimen(kind: AntennaKind, random: Random, large: boolean): Specimen {
  switch (kind) {
    case "small":
      return { dipoles: cluster(random), box: SMALL_BOX };
    case "array":
      return { dipoles: array(random, large, oneOf(random, [0, 1])), box: FLAT_BOX };
    case "ring":
      return { dipoles: ring(random, large), box: FLAT_BOX };
    case "back lobe":
      return { dipoles: array(random, large, 10 ** (-between(random, 3, 16) / 20)), box: FLAT_BOX };
    case "off centre":
      return moved({ dipoles: cluster(random), box: SMALL_BOX }, OFFSET);
    case "outside its box":
      return { dipoles: [...cluster(random), stray(random)], box: SMALL_BOX };
  }
}

export function moved({ dipoles, box }: Specimen, by: Vector): Specimen {
  return {
    dipoles: dipoles.map((each) => ({ ...each, position: add(each.position, by) })),
    box: { ...box, center: add(box.center, by) },
  };
}

function anyDirection({ normal }: Random): Vector {
  return unit([normal(), normal(), normal()]);
}

function phasor(size: number, radians: number): Complex {
  return [size * Math.cos(radians), size * Math.sin(radians)];
}

/** Four electric and magnetic dipoles, whose moments add up to about 1 A·m. */
function cluster(random: Random): Dipole[] {
  return Array.from({ length: 4 }, (_, i) => {
    const position = scale(anyDirection(random), between(random, 0, 0.15));
    const size = between(random, 0.3, 0.7) * (i % 2 ? ETA : 1);
    const amplitude = phasor(size, between(random, 0, 2 * Math.PI));
    return dipole(i % 2 ? "magnetic" : "electric", position, anyDirection(random), amplitude);
  });
}

/** A cable or a bracket, 18 to 35 dB under a cluster. */
function stray(random: Random): Dipole {
  const [x, y, z] = scale(anyDirection(random), between(random, 0.6, 1.6));
  const amplitude = phasor(10 ** (-between(random, 18, 35) / 20), between(random, 0, 2 * Math.PI));
  return dipole("electric", [x, y, z / 3], anyDirection(random), amplitude);
}

/** A steered array in z = 0, whose elements radiate `back` times as strongly along −z as along +z. */
function array(random: Random, large: boolean, back: number): Dipole[] {
  const [columns, rows] = [0, 1].map(() => oneOf(random, large ? [3, 4, 5, 6] : [2, 3]));
  const spacing = between(random, 0.45, 0.6);
  const steering = 2 * Math.PI * Math.sin(oneOf(random, [0, between(random, 0, 35)]) * DEGREE);
  const [bearing, slant] = [0, 1].map(() => between(random, 0, 2 * Math.PI));
  const along: Vector = [Math.cos(slant), Math.sin(slant), 0];
  const tapered = random.uniform() < 0.5;
  const taper = (index: number, count: number): number => tapered ? Math.sin(Math.PI * (index + 0.5) / count) : 1;

  return Array.from({ length: columns * rows }, (_, cell) => {
    const [column, row] = [cell % columns, Math.floor(cell / columns)];
    const [x, y] = [spacing * (column - (columns - 1) / 2), spacing * (row - (rows - 1) / 2)];
    const size = taper(column, columns) * taper(row, rows) * between(random, 0.95, 1.05);
    const feed = phasor(size, -steering * (x * Math.cos(bearing) + y * Math.sin(bearing)));
    return [
      dipole("electric", [x, y, 0], along, times(feed, [1 + back, 0])),
      dipole("magnetic", [x, y, 0], cross([0, 0, 1], along), times(feed, [ETA * (1 - back), 0])),
    ];
  }).flat();
}

/** Equal dipoles round the z axis, upright or along the ring. Its symmetry is what coarse steps in φ alias unseen. */
function ring(random: Random, large: boolean): Dipole[] {
  const count = oneOf(random, [6, 8, 12, 16]);
  const radius = large ? between(random, 0.8, 1.8) : between(random, 0.4, 0.6);
  const upright = random.uniform() < 0.5;
  const turns = oneOf(random, [0, 0, 1]);
  return Array.from({ length: count }, (_, i) => {
    const angle = 2 * Math.PI * i / count;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const direction: Vector = upright ? [0, 0, 1] : [-sin, cos, 0];
    return dipole("electric", [radius * cos, radius * sin, 0], direction, phasor(1, turns * angle));
  });
}
