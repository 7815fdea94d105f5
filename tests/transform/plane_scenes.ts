/** Seeded planar scans of closed-form antennas, and how a transform of one fares against the truth. */
import { DEGREE, ETA, wavelength } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { inCone } from "../../lib/pattern/region.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import { addNoise } from "../../mod.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { planePoints } from "../support/scans.ts";

export const FREQUENCY = 3e9, LAMBDA = wavelength(FREQUENCY);

/**
 * A square of dipoles half a wavelength apart. Lengths are in wavelengths, and `steer` is θ and φ in degrees. With a
 * `focus`, the waves meet on the axis at that distance.
 */
export function array({ count, taper = 1, steer = [0, 0], at = [0, 0, 0], focus = Infinity, huygens = false }) {
  const [theta, phi] = steer.map((angle) => angle * DEGREE);
  return Array.from({ length: count * count }, (_, cell) => {
    const places = [cell % count, Math.floor(cell / count)];
    const [x, y] = places.map((i) => (i - (count - 1) / 2) / 2);
    const size = places.reduce((all, i) => all * Math.sin(Math.PI * (i + 0.5) / count) ** taper, 1);
    const bend = Number.isFinite(focus) ? Math.hypot(x, y, focus) : 0;
    const phase = 2 * Math.PI * (bend - Math.sin(theta) * (x * Math.cos(phi) + y * Math.sin(phi)));
    const position = [x, y, 0].map((own, axis) => LAMBDA * (own + at[axis]));
    const amplitude = [size * Math.cos(phase), size * Math.sin(phase)];
    return [
      dipole("electric", position, [1, 0.3, 0], amplitude),
      ...huygens ? [dipole("magnetic", position, [-0.3, 1, 0], amplitude.map((part) => ETA * part))] : [],
    ];
  }).flat();
}

/** An antenna's field on a square, with lengths in wavelengths. */
export function planeOf(antenna, { width, step = 0.5, distance, noiseDb = Infinity, seed = 1, polarisations }) {
  const points = planePoints(Math.round(width / step) + 1, step * LAMBDA, distance * LAMBDA, polarisations);
  const scan = dipoleField(antenna, FREQUENCY, points);
  return Number.isFinite(noiseDb) ? addNoise(scan, noiseDb, seed) : scan;
}

/** The antenna and the plane of one scene. A `sound` one is a wide, fine and quiet scan of a tapered array. */
export function scene(seed, sound = false) {
  const random = seededRandom(seed), pick = (...list) => list[Math.floor(random.uniform() * list.length)];
  const antenna = {
    count: sound ? pick(6, 8) : pick(1, 2, 4, 6, 8, 10),
    taper: sound ? pick(1, 2) : pick(0, 1, 2),
    steer: [sound ? pick(0, 10) : pick(0, 0, 0, 15, 30, 45, 60), 360 * random.uniform()],
    at: sound ? [0, 0, 0] : pick([0, 0, 0], [0, 0, 0], [1.5, -1, 0], [0, 0.5, -2]),
    huygens: pick(false, true),
  };
  const plane = {
    width: sound ? pick(20, 24) : pick(6, 9, 12, 16, 20),
    step: sound ? pick(0.45, 0.5) : pick(0.4, 0.45, 0.5, 0.5, 0.5, 0.6, 0.7, 1),
    distance: sound ? pick(2, 3) : pick(0.3, 0.5, 1, 2, 3, 3, 5, 10),
    noiseDb: sound ? pick(50, 60, Infinity) : pick(30, 40, 50, Infinity, Infinity),
    seed,
  };
  return { antenna, plane };
}

/** In the valid cone: the true error, and the share of directions in which it is within twice the draws' RMS. */
export async function againstTruth(result, antenna) {
  const wanted = 600 / (1 - Math.cos(result.valid.halfAngle * DEGREE)), all = evenDirections(Math.min(1e5, wanted | 0));
  const directions = selectPositions(all, (i) => inCone(result.valid, all.angles[2 * i], all.angles[2 * i + 1]));
  const truth = dipoleField(antenna, FREQUENCY, directions).values, { values } = await result.fieldAt(directions);
  return {
    error: relativeDifference(values, truth),
    covered: coveredShare(values, truth, await result.errorsAt(directions), 4),
  };
}

/** The share of the positions, each of `width` numbers, whose error is within twice the RMS of the draws there. */
export function coveredShare(values, truth, draws, width) {
  const square = (numbers, i) => Math.hypot(...numbers.subarray(width * i, width * (i + 1))) ** 2;
  const errors = values.map((value, at) => value - truth[at]), positions = [...Array(values.length / width).keys()];
  const drawn = (i) => draws.reduce((sum, draw) => sum + square(draw, i), 0) / draws.length;
  return positions.filter((i) => square(errors, i) <= 4 * drawn(i)).length / positions.length;
}
