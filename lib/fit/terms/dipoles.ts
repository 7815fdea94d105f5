/** The platform as built: free dipoles that radiate the difference between it and its model. */
import type { Basis } from "../../basis/basis.ts";
import { wavelength } from "../../common/constants.ts";
import { seededRandom } from "../../common/random.ts";
import { compactGroups } from "../../geometry/clusters.ts";
import { meshArea } from "../../geometry/mesh.ts";
import { total } from "../../inference/prior.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { gather } from "../../pattern/select.ts";
import type { View } from "../view.ts";
import { surfaceSites, typicalCurrents } from "./sites.ts";
import type { Currents, SourceTerm } from "./term.ts";

/** In wavelengths. */
const SKIN = { spacing: 0.5, patch: 1.2 };
/** More sites than this would cost more than any scan could learn of them. */
const MOST_SKIN_SITES = 600;
const SURROUNDINGS = { sites: 1000, patch: 3 };
/** A model is mostly right, and badly wrong in a few places: 10 dB either way is usual. */
const DISPERSION = 2.3;

const skins = new WeakMap<Basis, Promise<SourceTerm | undefined>>();

/**
 * A panel that is out of place, or of another material, radiates in proportion to the current on it. So each site's
 * prior follows the current that a typical antenna induces there, with a floor for the parts in shadow.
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
  const weights = sites.map(({ area }, i) => Math.sqrt(area * (currents[i] / mean) ** 0.5) / spacing);
  const positions = Float64Array.from(sites.flatMap(({ position }) => position));
  const patches = compactGroups(positions, SKIN.patch * lambda * spacing / (SKIN.spacing * lambda));
  const order = patches.flatMap((patch) => [...patch]);
  return dipoleTerm("skin", gather(positions, order, 3), {
    sizes: patches.map(({ length }) => 6 * length),
    dispersion: DISPERSION,
    weights: order.flatMap((site) => Array(6).fill(weights[site])),
  });
}

/** A few sites, each with a variance of its own. */
export function strayTerm(positions: Float64Array): SourceTerm {
  const count = positions.length / 3;
  return dipoleTerm("strays", positions, {
    sizes: Array(count).fill(6),
    dispersion: Infinity,
    weights: Array(6 * count).fill(1),
  });
}

/** Weak sources all round the model: one random sum of the six dipoles at each of some of the lattice's sites. */
export function surroundingsTerm(lattice: Float64Array, frequency: number): SourceTerm {
  const random = seededRandom(1);
  const count = lattice.length / 3;
  const some = gather(lattice, [...Array(count).keys()].filter(() => random.uniform() * count < SURROUNDINGS.sites), 3);
  const patches = compactGroups(
    some,
    SURROUNDINGS.patch * wavelength(frequency) * Math.max(1, Math.cbrt(count / 10_000)),
  );
  const positions = gather(some, patches.flatMap((patch) => [...patch]), 3);
  const sums = Matrix.gaussian(6, positions.length / 3, random);
  return {
    kind: "source",
    name: "surroundings",
    sizes: patches.map(({ length }) => length),
    dispersion: DISPERSION,
    async columnsAt(view: View): Promise<Matrix> {
      using all = await view.dipoles(positions);
      const columns = Matrix.zeros(all.rows, sums.cols);
      for (let site = 0; site < sums.cols; site++) {
        await multiply(all.columnRange(6 * site, 6), sums.columnRange(site, 1), { into: columns.columnRange(site, 1) });
      }
      return columns;
    },
    currentsOf(coefficients: Matrix): Promise<Partial<Currents>> {
      const rows = Array.from({ length: 6 * sums.cols }, (_, i) => Math.floor(i / 6));
      return Promise.resolve({
        dipoles: { positions, moments: coefficients.selectRows(rows).multiplyRows(sums.data) },
      });
    },
  };
}

function dipoleTerm(
  name: SourceTerm["name"],
  positions: Float64Array,
  { weights, ...groups }: Pick<SourceTerm, "sizes" | "dispersion"> & { weights: number[] },
): SourceTerm {
  return {
    kind: "source",
    name,
    ...groups,
    columnsAt: async (view) => (await view.dipoles(positions)).scaleColumns(weights),
    currentsOf: (coefficients) =>
      Promise.resolve({ dipoles: { positions, moments: coefficients.copy().scaleRows(weights) } }),
  };
}
