/**
 * Box currents of least norm are as ready to radiate the fine detail of sources at the walls as the smooth field of
 * sources at the middle. An antenna is usually well inside its box, and these are the currents that say so.
 */
import { wavelength } from "../common/constants.ts";
import { distance, vectorAt } from "../common/vector.ts";
import type { Antenna } from "../geometry/antenna.ts";
import { boundsOf } from "../geometry/mesh.ts";
import type { Model } from "../geometry/model.ts";
import { factorLu } from "../linalg/factor.ts";
import { Matrix } from "../linalg/matrix.ts";
import { gram, multiply } from "../linalg/multiply.ts";
import { evenDirections } from "../pattern/directions.ts";
import type { Points } from "../pattern/field.ts";
import { aboveGround } from "../pattern/ground.ts";
import { boxUnknowns } from "./columns.ts";
import { respondAlone, respondToDipoles, type ResponseOptions } from "./response.ts";
import { standAlone } from "./stand_alone.ts";

/** The core is the box at this scale about its middle, or if it stands open on a skin about the middle of its foot. */
const CORE = 0.5;

/** In wavelengths across: the largest box whose core these many sites fill, and whose field these directions resolve. */
const LARGEST = 2.5, SITES = 24, DIRECTIONS = 200;

/** Six free dipoles at each site. */
export const CORE_COLUMNS = 6 * SITES;

/** Nested cores begin at about so many wavelengths across. Each is twice as wide as the last, and this much weaker. */
const NESTED = { least: 0.35, weaker: 0.3, largest: 3 * LARGEST };

/** The penalty on the currents, relative to the mean power of a reading. It is just above single precision. */
const PENALTY = 1e-9;

/**
 * For each small box, the coefficients (box columns × dipoles) that radiate as free dipoles in its core do. A large box
 * has none. If they are `nested`, each box has several, of which the least is the strongest and comes first.
 */
export async function coreCurrents(
  antenna: Pick<Antenna, "frequency" | "boxes">,
  { nested, ...options }: ResponseOptions & { nested?: boolean } = {},
): Promise<Matrix[]> {
  const found: Matrix[] = [];
  let first = 0;
  for (const box of antenna.boxes) {
    const { min, max } = boundsOf(box.mesh.vertices), columns = 2 * box.rwg.count;
    const across = distance(min, max) / wavelength(antenna.frequency);
    if (across <= (nested ? NESTED.largest : LARGEST)) {
      const alone = standAlone({ ...antenna, boxes: [box] }).model;
      const count = Math.round((alone.ground ? 2 : 1) * DIRECTIONS * Math.max(1, across / LARGEST) ** 1.5);
      const directions = aboveGround(evenDirections(count), alone.ground);
      const scales = [CORE];
      while (nested && scales[0] * across > 1.5 * NESTED.least) scales.unshift(scales[0] / 2);
      const sites = Float64Array.from(scales.flatMap((scale) => coreSites(alone, scale)));
      using dipoles = await respondToDipoles(alone, sites, directions, { signal: options.signal });
      const each = dipoles.cols / scales.length;
      dipoles.scaleColumns(scales.flatMap((_, i) => Array(each).fill(NESTED.weaker ** i)));
      const own = await imitate(alone, directions, dipoles, PENALTY, options);
      found.push(Matrix.zeros(2 * boxUnknowns(antenna), own.cols));
      found.at(-1)!.rowRange(first, columns).assign(own);
    }
    first += columns;
  }
  return found;
}

/** Sites on the core's surface, each as far as can be from those before it. */
function coreSites({ boxes: [{ mesh: { vertices } }], ground }: Model, scale: number): number[] {
  const { min, max } = boundsOf(vertices);
  const middle = min.map((low, axis) => ground && axis === 2 ? ground.z : (low + max[axis]) / 2);
  const all = Array.from({ length: vertices.length / 3 }, (_, v) => ({ point: vectorAt(vertices, v), gap: Infinity }));
  const sites: number[] = [];
  while (sites.length < 3 * Math.min(SITES, all.length)) {
    const { point } = all.reduce((best, other) => other.gap > best.gap ? other : best);
    for (const other of all) other.gap = Math.min(other.gap, distance(other.point, point));
    sites.push(...point.map((value, axis) => scale * value + (1 - scale) * middle[axis]));
  }
  return sites;
}

/**
 * The currents on a model's boxes that radiate each column of `fields` in these directions, with no platform. They are
 * Aᴴ·(A·Aᴴ + p)⁻¹·fields, where A holds the box functions' far fields and p is `penalty` times a reading's mean power.
 */
export async function imitate(
  model: Model,
  directions: Points,
  fields: Matrix,
  penalty: number,
  options: ResponseOptions,
): Promise<Matrix> {
  using a = (await respondAlone(model, directions, options)).copy("double");
  using normal = await gram(a, "rows");
  normal.add(Matrix.identity(a.rows, "double"), penalty * a.norm() ** 2 / a.rows);
  using weights = await (await factorLu(normal)).solve(fields.copy("double"));
  return await multiply(a, weights, { left: "C" });
}
