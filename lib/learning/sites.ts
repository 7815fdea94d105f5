/** Where sources that a model lacks may lie. */
import type { Basis } from "../basis/basis.ts";
import { wavelength } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { add, distance, norm, scale, type Vector, vectorAt } from "../common/vector.ts";
import { insideBox } from "../geometry/clearance.ts";
import { triangleCurrents } from "../geometry/current.ts";
import { areaVector, type Mesh, meshArea, triangleAt } from "../geometry/mesh.ts";
import type { Model } from "../geometry/model.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Points } from "../pattern/field.ts";
import { nearestSite } from "../pattern/nearest.ts";

/** A piece of a surface. */
export interface Site {
  position: Vector;
  area: number;
  triangles: number[];
}

/** In wavelengths. Dipoles under half a wavelength apart can make any field that leaves the space between them. */
const SPACING = 0.45;
/** How far from the model a mast, a cable or a fitting is sought, in wavelengths. */
export const REACH = 2;
/** Of the way from the model to the samples. A site much nearer to them would explain single readings. */
const MOST_OF_THE_WAY = 0.7;
/** A larger model gets a coarser lattice. */
const MOST_SITES = 60_000;
const CURRENT_DRAWS = 8;

/** A mesh cut by a lattice of cubes, `spacing` metres wide. */
export function surfaceSites(mesh: Mesh, spacing: number): Site[] {
  const pieces = Array.from(mesh.parts, (_, t) => {
    const triangle = triangleAt(mesh, t);
    return { t, area: norm(areaVector(triangle)) / 2, centre: scale(triangle.reduce(add), 1 / 3) };
  });
  const cells = Map.groupBy(pieces, ({ centre }) => keyOf(centre.map((x) => Math.floor(x / spacing + 0.37))));
  return [...cells.values()].map((cell) => {
    const area = cell.reduce((sum, piece) => sum + piece.area, 0);
    const position = cell.map((piece) => scale(piece.centre, piece.area / area)).reduce(add);
    return { position, area, triangles: cell.map(({ t }) => t) };
  });
}

/** For each site of the platform, the mean |J|² that a random antenna in the boxes induces there, in any unit. */
export async function typicalCurrents(
  { model, platformCurrents, excitation }: Basis,
  sites: Site[],
): Promise<Float64Array> {
  const antennas = Matrix.gaussian(excitation.cols, CURRENT_DRAWS, seededRandom(1));
  const currents = await multiply(platformCurrents, await multiply(excitation, antennas));
  const powers = new Float64Array(sites.length);
  for (let draw = 0; draw < CURRENT_DRAWS; draw++) {
    const densities = triangleCurrents(
      model.platform!,
      currents.column(draw).subarray(0, 2 * model.platform!.rwg.count),
    );
    sites.forEach(({ triangles }, i) => {
      for (const t of triangles) {
        for (let at = 6 * t; at < 6 * t + 6; at++) powers[i] += densities[at] ** 2 / triangles.length;
      }
    });
  }
  return powers;
}

/** x, y, z of a lattice round the platform and the boxes.  */
export function latticeSites(model: Model, samples: Points): Float64Array {
  const lambda = wavelength(model.frequency);
  const meshes = [...model.platform ? [model.platform] : [], ...model.boxes].map(({ mesh }) => mesh);
  const area = meshes.reduce((sum, mesh) => sum + meshArea(mesh), 0);
  const spacing = Math.max(SPACING * lambda, Math.cbrt(2 * REACH * lambda * area / MOST_SITES));
  const seeds = meshes.flatMap((mesh) => surfaceSites(mesh, spacing)).map(({ position }) => position);
  const reach = Math.min(REACH * lambda, MOST_OF_THE_WAY * clearance(seeds, samples));

  const sites = new Map<number, Vector>();
  const steps = Math.ceil(reach / spacing);
  for (const seed of seeds) {
    const [x, y, z] = seed.map((coordinate) => Math.round(coordinate / spacing));
    for (let i = x - steps; i <= x + steps; i++) {
      for (let j = y - steps; j <= y + steps; j++) {
        for (let k = z - steps; k <= z + steps; k++) {
          const site: Vector = [i * spacing, j * spacing, k * spacing];
          if (distance(site, seed) <= reach && site[2] > (model.ground?.z ?? -Infinity)) {
            sites.set(keyOf([i, j, k]), site);
          }
        }
      }
    }
  }
  // A site in a box would stand for the antenna itself, and take its currents' place.
  const boxes = model.boxes.map(insideBox);
  return Float64Array.from([...sites.values()].filter((site) => !boxes.some((holds) => holds(site))).flat());
}

function clearance(sites: Vector[], { zone, positions }: Points): number {
  if (zone !== "near") return Infinity;
  const nearest = nearestSite(positions);
  return sites.reduce((least, site) => Math.min(least, distance(site, vectorAt(positions, nearest(site)))), Infinity);
}

/** One number for a cell of a lattice, whose indices are under 2¹⁶ in size. */
function keyOf([i, j, k]: number[]): number {
  return i + 2 ** 17 * (j + 2 ** 17 * k);
}
