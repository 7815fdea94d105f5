/** Seeded scans without phase of closed-form antennas, on two planes or two spheres. */
import { seededRandom } from "../../lib/common/random.ts";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { addNoise, sphereGrid } from "../../mod.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { joined } from "../support/levels.ts";
import { withoutPhase } from "../support/range_faults.ts";
import { planePoints } from "../support/scans.ts";
import { array, FREQUENCY, LAMBDA } from "./plane_scenes.ts";

/** Squares at these distances. Lengths are in wavelengths. */
export function planes(distances, { width, step = 0.5, polarisations }) {
  const count = Math.round(width / step) + 1;
  return joined(distances.map((z) => planePoints(count, step * LAMBDA, z * LAMBDA, polarisations)));
}

/** Spheres of these radii in wavelengths, in steps of degrees. */
export function spheres(radii, step) {
  const { angles } = sphereGrid(step), each = (radius) => Array(angles.length / 2).fill(radius * LAMBDA);
  return sphericalPoints(Float64Array.from(radii.flatMap(() => [...angles])), Float64Array.from(radii.flatMap(each)));
}

/** Random dipoles in a cube of this `side` about `at`, in wavelengths. */
export function cloud(seed, count, side, at = [0, 0, 0]) {
  const { uniform, normal } = seededRandom(seed);
  return Array.from({ length: count }, () => {
    const direction = [normal(), normal(), normal()], position = at.map((x) => LAMBDA * (x + side * (uniform() - 0.5)));
    return dipole("electric", position, direction, [normal(), normal()]);
  });
}

/** An antenna, its readings with their phase and without, and a name. Even seeds are planes, and odd ones spheres. */
export function levelScene(seed) {
  const random = seededRandom(seed), pick = (...list) => list[Math.floor(random.uniform() * list.length)];
  const noiseDb = pick(30, 40, 50, 60), paired = pick(false, false, true);
  let antenna, points, about;
  if (seed % 2) {
    const [count, side, at] = [pick(1, 2, 4, 8), pick(0.3, 0.7, 1.2), pick([0, 0, 0], [0, 0, 0], [0.4, -0.3, 0.3])];
    const radii = pick([1.5, 3], [2, 6], [2, 3, 8], [4, 6], [10, 30]), beam = pick(false, false, true);
    antenna = beam ? array({ count: 3, steer: [pick(0, 25), 40], at, huygens: true }) : cloud(seed, count, side, at);
    [points, about] = [spheres(radii, 12), { count: beam ? "beam" : count, side, at, radii }];
  } else {
    const own = {
      count: pick(2, 4, 6, 8),
      taper: pick(0, 1, 2),
      steer: [pick(0, 0, 10, 20), Math.round(360 * random.uniform())],
      at: pick([0, 0, 0], [0, 0, 0], [1.5, -1, 0], [0, 0.5, -2]),
      focus: pick(Infinity, Infinity, Infinity, -6, 8),
      huygens: pick(false, true),
    };
    const distances = pick([1, 3], [2, 5], [3, 4], [2, 4, 6]), width = pick(12, 16), both = pick(false, true);
    antenna = array(own);
    points = planes(distances, { width, polarisations: both ? undefined : [[1, 0, 0]] });
    about = { ...own, distances, width, both };
  }

  const scan = addNoise(dipoleField(antenna, FREQUENCY, points), noiseDb, seed);
  const levels = withoutPhase(scan, paired ? (position) => position : undefined);
  return {
    antenna,
    scan,
    levels,
    name: `${seed} ${Object.values(about).join(" ")} ${noiseDb} dB${paired ? " paired" : ""}`,
  };
}
