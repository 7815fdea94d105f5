/** Levels in scattered directions, or on a grid with holes, moved to a whole grid. */
import { DEGREE } from "../common/constants.ts";
import { distance, dot, type Vector, vectorAt } from "../common/vector.ts";
import { intensities } from "./directivity.ts";
import { type Direction, type SphericalField, sphericalFrame, sphericalPoints } from "./field.ts";
import { latticeAngles, latticeOver } from "./lattice.ts";
import { lacksAt } from "./levels.ts";

/** A quadratic has six terms, and is fitted to about twice as many directions. */
const TERMS = 6, NEIGHBOURS = 12;

/** So many directions are each foretold from the others, for the error. */
const TRIED = 300;

/**
 * The levels up to θ = `end` degrees, and the RMS error of their amplitudes. The total power is a local quadratic,
 * fitted by weighted least squares, and the polarisation is that of the nearest direction.
 */
export function gridOfLevels(field: SphericalField, end: number): { grid: SphericalField; error: number } {
  const { angles, positions } = field, powers = intensities(field), count = powers.length;
  const spacing = Math.sqrt(2 * Math.PI * (1 - Math.cos(end * DEGREE)) / count);
  const bands = Map.groupBy(powers.keys(), (i) => Math.floor(angles[2 * i] * DEGREE / spacing));

  const fitAt = ([theta, phi]: Direction, leavesOut = false): { power: number; nearest: number } => {
    const [centre, down, along] = sphericalFrame(theta, phi), band = Math.floor(theta * DEGREE / spacing);
    for (let reach = 2;; reach++) {
      const near: { index: number; place: Vector; apart: number }[] = [];
      for (let own = band - reach; own <= band + reach; own++) {
        for (const index of bands.get(own) ?? []) {
          if (Math.abs(positions[3 * index] - centre[0]) > reach * spacing) continue;
          const place = vectorAt(positions, index), apart = distance(place, centre) / spacing;
          if (apart < reach && !(leavesOut && apart < 1e-3)) near.push({ index, place, apart });
        }
      }
      if (near.length < NEIGHBOURS && reach * spacing < 2) continue;

      const rows = near.map(({ index, place, apart }) => {
        const x = dot(place, down) / spacing, y = dot(place, along) / spacing, weight = 1 / (0.2 + apart ** 2);
        return [x * x, x * y, y * y, x, y, 1, powers[index]].map((term) => term * weight);
      });
      const nearest = near.reduce((a, b) => b.apart < a.apart ? b : a).index;
      const least = near.reduce((lowest, { index }) => Math.min(lowest, powers[index]), Infinity);
      return { power: Math.max(lastUnknown(rows) || 0, least / 10), nearest };
    }
  };

  const step = Math.min(spacing / DEGREE, 10),
    points = sphericalPoints(latticeAngles(latticeOver([0, end], [0, 360], [step, step])));
  const values = new Float64Array(2 * points.angles.length);
  for (let i = 0; i < points.angles.length / 2; i++) {
    const { power, nearest } = fitAt([points.angles[2 * i], points.angles[2 * i + 1]]);
    const own = powers[nearest] > 0 ? field.values.subarray(4 * nearest, 4 * nearest + 4) : [1, 0, 0, 0];
    values.set(own.map((part) => part * Math.sqrt(power / (powers[nearest] || 1))), 4 * i);
  }

  const tried = [...powers.keys()].filter((i) => i % Math.ceil(count / TRIED) === 0);
  const misses = tried.map((i) =>
    Math.sqrt(fitAt([angles[2 * i], angles[2 * i + 1]], true).power) - Math.sqrt(powers[i])
  );
  const { frequency, port, file } = field;
  return {
    grid: { ...points, values, frequency, port, file, ...lacksAt(field, points) },
    error: Math.hypot(...misses) / Math.sqrt(misses.length),
  };
}

/** The last unknown of the least-squares problem whose rows end in their right side, by elimination. */
function lastUnknown(rows: number[][]): number {
  const normal = Array.from(
    { length: TERMS },
    (_, i) => rows[0].map((_, j) => rows.reduce((sum, row) => sum + row[i] * row[j], i === j ? 1e-9 : 0)),
  );
  for (let i = 0; i < TERMS; i++) {
    for (let j = i + 1; j < TERMS; j++) {
      const factor = normal[j][i] / normal[i][i];
      normal[j] = normal[j].map((term, k) => term - factor * normal[i][k]);
    }
  }
  return normal[TERMS - 1][TERMS] / normal[TERMS - 1][TERMS - 1];
}
