/**
 * Love's currents, J = n × H and M = E × n, which are the antenna's own field on its box.
 *
 * Fitted currents radiate the right field outside the box, but fill it with another, so they are not these. Nor is their
 * own field on the box the antenna's: it has the mesh's ripple, and whatever detail no scan can see. So the antenna's
 * far field is fitted again with dipoles inside the box, each site with a variance of its own (sparse Bayesian
 * learning), and their field is read on the walls.
 */
import { respondAlone, respondToDipoles, type ResponseOptions } from "../basis/response.ts";
import { standAlone } from "../basis/stand_alone.ts";
import { checkpoint } from "../common/run.ts";
import { add, cross, dot, scale, type Vector, vectorAt } from "../common/vector.ts";
import type { Antenna, AntennaBox } from "../geometry/antenna.ts";
import type { BoxField } from "../geometry/current.ts";
import type { Model } from "../geometry/model.ts";
import { Posterior } from "../inference/posterior.ts";
import { retune } from "../inference/retune.ts";
import { freeCurrents, type FreeDipoles } from "../integrals/free_dipoles.ts";
import { trianglesOf } from "../integrals/near/triangles.ts";
import { multiply } from "../linalg/multiply.ts";
import { directionsFor, radiatorOf } from "../source/alone.ts";
import { cartesianPoints, componentsAt } from "../source/components.ts";
import { FILLING_SITES, interiorSites } from "./interior.ts";

/** The dipoles are held to the far field within the antenna's own error, but within these bounds. */
const TOLERANCE = { least: 1e-3, most: 0.03 };

/** More sites than this take minutes and gigabytes. They line a box of about 400 square wavelengths. */
const MOST_SITES = 2500;

/** Dipoles that miss more of the far field than this do not stand for the antenna. */
const POOR = 0.15;

/**
 * The physical currents of an antenna alone, on each of its boxes. They leave out what a platform scatters back.
 *
 * @param antenna From `antennaOf` or `loadSource`.
 * @param options The `backend` of the integrals.
 * @returns For each box, J in A/m and M in V/m at each triangle's centre. A box has none if it encloses no space, or
 * is larger than about 400 square wavelengths.
 * @example
 * ```ts
 * import { loadSource, loveCurrents } from "nearfar";
 *
 * const [antenna] = await loadSource("x.source");
 * const [box] = await loveCurrents(antenna);
 * console.log(box?.electric.subarray(0, 6));
 * ```
 */
export async function loveCurrents(antenna: Antenna, options: ResponseOptions = {}): Promise<(BoxField | undefined)[]> {
  const found: (BoxField | undefined)[] = [], quiet = { backend: options.backend, signal: options.signal };
  let first = 0;
  for (const box of antenna.boxes) {
    checkpoint(options, "Love's currents", found.length / antenna.boxes.length);
    const own = { ...antenna, boxes: [box], currents: antenna.currents.block(first, 0, 2 * box.rwg.count, 1) };
    first += own.currents.rows;
    const alone = standAlone(own), dipoles = await interiorDipoles(own, alone.model, quiet);
    if (!dipoles) {
      found.push(undefined);
      continue;
    }
    const radiator = radiatorOf(alone, freeCurrents(dipoles), quiet);
    const { electric, magnetic } = await componentsAt(radiator, cartesianPoints(trianglesOf(box).centres));
    const normals = outwardNormals(box);
    found.push({ electric: crossed(normals, magnetic, 1), magnetic: crossed(normals, electric, -1) });
  }
  return found;
}

async function interiorDipoles(
  antenna: Antenna,
  model: Model,
  options: ResponseOptions,
): Promise<FreeDipoles | undefined> {
  const { signal } = options, positions = interiorSites(model), sites = positions.length / 3;
  if (sites === 0 || sites > MOST_SITES) return undefined;
  const directions = directionsFor(model);
  const field = (await multiply(await respondAlone(model, directions, options), antenna.currents)).copy("double");
  using columns = await respondToDipoles(model, positions, directions, options);

  const tolerance = Math.min(Math.max(antenna.estimatedError, TOLERANCE.least), TOLERANCE.most);
  const noise = {
    shape: new Float64Array(field.rows).fill(1),
    variance: (tolerance * field.norm()) ** 2 / field.rows,
    known: true,
  };
  const variances = new Float64Array(sites).fill((field.norm() / columns.norm()) ** 2);
  const start = await Posterior.of(
    { blocks: [{ columns, sizes: Array(sites).fill(6), variances, dispersion: Infinity }], noise },
    field,
    signal,
  );
  using posterior = await retune(start, { rounds: sites > FILLING_SITES || field.rows > 1500 ? 0 : 20, signal });
  if ((await posterior.fitted()).add(field, -1).norm() > POOR * field.norm()) return undefined;
  return { positions, moments: Float64Array.from(posterior.mean(posterior.prior.blocks[0]).data) };
}

/** A closed box faces outward. An open one faces all one way, and its outward normals add up to the opposite of `down`. */
function outwardNormals(box: AntennaBox): Vector[] {
  const { normals, areas } = trianglesOf(box), all = Array.from(areas, (_, t) => vectorAt(normals, t));
  const isInward = box.down && dot(all.map((normal, t) => scale(normal, areas[t])).reduce(add), box.down) > 0;
  return isInward ? all.map((normal) => scale(normal, -1)) : all;
}

/** sign·n × field on each triangle. */
function crossed(normals: Vector[], field: Float64Array, sign: number): Float64Array {
  return Float64Array.from(normals.flatMap((normal, t) => {
    const [re, im] = [6 * t, 6 * t + 1].map((at) => cross(normal, [field[at], field[at + 2], field[at + 4]]));
    return re.flatMap((_, axis) => [sign * re[axis], sign * im[axis]]);
  }));
}
