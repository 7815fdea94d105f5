/** The platform as built: free dipoles that radiate the difference between it and its model. */
import type { Basis } from "../basis/basis.ts";
import { wavelength } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { type Vector, vectorAt } from "../common/vector.ts";
import { compactGroups } from "../geometry/clusters.ts";
import { meshArea } from "../geometry/mesh.ts";
import { total } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { gather } from "../pattern/select.ts";
import type { View } from "./view.ts";
import { surfaceSites, typicalCurrents } from "./sites.ts";
import { type Currents, DISPERSION, type SourceTerm } from "./term.ts";

/** In wavelengths. */
const SKIN = { spacing: 0.5, patch: 1.2 };
/** More sites than this would cost more than any scan could learn of them. */
const MOST_SKIN_SITES = 600;
/** A larger skin has half as many columns a site. */
const MOST_SKIN_COLUMNS = 1200;
/** Sites that fill a volume radiate far fewer fields than they have dipoles. */
export const VOLUME_COLUMNS = 2;

/** The dipoles of so many sites are evaluated at once. */
export const SITES_A_PART = 200;

const skins = new WeakMap<Basis, Promise<SourceTerm | undefined>>();

/**
 * A panel that is out of place, or of another material, radiates in proportion to the current on it. So each site's
 * prior variance follows the size of the current that a typical antenna induces there.
 */
export function skinTerm(basis: Basis): Promise<SourceTerm | undefined> {
  if (!skins.has(basis)) skins.set(basis, makeSkinTerm(basis));
  return skins.get(basis)!;
}

async function makeSkinTerm(basis: Basis): Promise<SourceTerm | undefined> {
  const { platform, frequency } = basis.model;
  if (!platform) return undefined;
  const lambda = wavelength(frequency);
  const spacing = Math.max(SKIN.spacing * lambda, Math.sqrt(meshArea(platform.mesh) / MOST_SKIN_SITES));
  const sites = surfaceSites(platform.mesh, spacing);
  const currents = await typicalCurrents(basis, sites);
  const mean = total(currents) / sites.length || 1;
  const weights = sites.map(({ area }, i) => Math.sqrt(area * Math.sqrt(currents[i] / mean)) / spacing);
  const positions = Float64Array.from(sites.flatMap(({ position }) => position));
  const patches = compactGroups(positions, SKIN.patch * lambda * spacing / (SKIN.spacing * lambda));
  const order = patches.flatMap((patch) => [...patch]);
  return dipoleTerm("skin", gather(positions, order, 3), {
    sites: patches.map(({ length }) => length),
    dispersion: DISPERSION,
    each: 6 * sites.length > MOST_SKIN_COLUMNS ? 3 : 6,
    weights: order.map((site) => weights[site]),
  });
}

/** Whether a skin is small enough to be tried early: a larger one makes every later step dear. */
export function isFine({ sizes }: SourceTerm): boolean {
  return total(sizes) <= MOST_SKIN_COLUMNS;
}

/** A few sites, each with a variance of its own. */
export function strayTerm(positions: Float64Array): SourceTerm {
  return dipoleTerm("strays", positions, { sites: Array(positions.length / 3).fill(1), dispersion: Infinity, each: 6 });
}

/** Weak sources that fill some patches of the lattice, each given by its sites. */
export function surroundingsTerm(patches: Float64Array[]): SourceTerm {
  return dipoleTerm("surroundings", Float64Array.from(patches.flatMap((sites) => [...sites])), {
    sites: patches.map(({ length }) => length / 3),
    dispersion: DISPERSION,
    each: VOLUME_COLUMNS,
  });
}

/** The sites of a term of free dipoles, in the order of its columns. */
export async function sitesOf({ sizes, currentsOf }: SourceTerm): Promise<Vector[]> {
  const { positions } = (await currentsOf(Matrix.zeros(total(sizes), 1))).dipoles!;
  return Array.from({ length: positions.length / 3 }, (_, site) => vectorAt(positions, site));
}

interface Layout {
  /** The number of sites in each group. */
  sites: number[];
  dispersion: number;
  /** A site has this many columns. Fewer than six are random sums of its dipoles, which serve where sites are many. */
  each: number;
  /** The prior size of each site's dipoles. */
  weights?: number[];
}

function dipoleTerm(name: SourceTerm["name"], positions: Float64Array, layout: Layout): SourceTerm {
  const { sites, dispersion, each, weights } = layout;
  const random = seededRandom(1);
  const sums = Array.from({ length: positions.length / 3 }, (_, site) => {
    const sum = each === 6 ? Matrix.identity(6) : Matrix.gaussian(6, each, random).scale(each ** -0.5);
    return sum.scale(weights?.[site] ?? 1);
  });
  return {
    kind: "source",
    name,
    sizes: sites.map((count) => each * count),
    dispersion,
    async columnsAt(view: View): Promise<Matrix> {
      const columns = Matrix.zeros(view.points.positionOf.length, each * sums.length);
      for (let first = 0; first < sums.length; first += SITES_A_PART) {
        using all = await view.dipoles(positions.subarray(3 * first, 3 * (first + SITES_A_PART)));
        for (const [i, sum] of sums.slice(first, first + SITES_A_PART).entries()) {
          await multiply(all.columnRange(6 * i, 6), sum, { into: columns.columnRange(each * (first + i), each) });
        }
      }
      return columns;
    },
    async currentsOf(coefficients: Matrix): Promise<Partial<Currents>> {
      const moments = Matrix.zeros(6 * sums.length, coefficients.cols);
      for (const [site, sum] of sums.entries()) {
        await multiply(sum, coefficients.rowRange(each * site, each), { into: moments.rowRange(6 * site, 6) });
      }
      return { dipoles: { positions, moments } };
    },
  };
}
