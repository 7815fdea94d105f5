/** Strays that only the frequencies together can find, since their echoes add up at the delay of their site. */
import { SOURCE_ADMISSION } from "../../causes/spread.ts";
import { bestApart } from "../../causes/strays.ts";
import { SITES_A_PART } from "../../learning/dipoles.ts";
import { wavelength, wavenumber } from "../../common/constants.ts";
import { distance, type Vector, vectorAt } from "../../common/vector.ts";
import { type Gain, screenProducts } from "../../inference/candidates.ts";
import { sitesOf, strayTerm } from "../../learning/dipoles.ts";
import { latticeSites } from "../../learning/sites.ts";
import { componentOf, type SourceTerm } from "../../learning/term.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { productsBy } from "./joint.ts";
import { type Member, type Outlook, phasesOf, rootsOf } from "./pieces.ts";

/** Its variance is that in the first fit. */
type Site = Gain & { position: Vector };

/** The best sites of the lattice for strays with this `kernel`, given the joint posterior's scores. */
export async function delayedSites(
  members: Member[],
  kernel: Matrix,
  scores: Matrix[],
  { centre }: Outlook,
): Promise<Site[]> {
  const { basis: { model }, view: { inModel } } = members.at(-1)!.learning.scene;
  const positions = latticeSites(model, inModel), levels = levelsOf(members);
  const pulls = await Promise.all(
    members.map(async ({ learning, span }, a) =>
      (await multiply(span, scores[a])).scaleRows(rootsOf(learning)).scale(Math.sqrt(levels[a]))
    ),
  );

  const sites: Site[] = [];
  for (let first = 0; 3 * first < positions.length; first += SITES_A_PART) {
    const some = positions.subarray(3 * first, 3 * (first + SITES_A_PART)), count = some.length / 3;
    const paths = Array.from({ length: 6 * count }, (_, i) => distance(vectorAt(some, Math.floor(i / 6)), centre));
    const products: Matrix[] = [];
    for (const [a, { learning: { scene } }] of members.entries()) {
      using columns = await scene.view.dipoles(some);
      const advance = phasesOf(paths.map((path) => wavenumber(scene.basis.model.frequency) * path));
      products.push((await multiply(columns, pulls[a].copy("single"), { left: "C" })).multiplyRows(advance));
    }

    // The rows of one site are put together.
    const stacked = Matrix.stacked(await productsBy(kernel, products));
    const order = paths.flatMap((_, i) => members.map((_, a) => a * paths.length + i));
    const [gains] = screenProducts(stacked.selectRows(order), Array(count).fill(6 * members.length));
    sites.push(...gains.map((gain, i) => ({ ...gain, position: vectorAt(some, i) })));
  }
  return bestApart(sites, SOURCE_ADMISSION + Math.log(sites.length), wavelength(model.frequency));
}

export async function addStrays(members: Member[], fresh: Site[]): Promise<void> {
  if (fresh.length === 0) return;
  const known = await sitesOf(members[0].learning.component("strays")!.term as SourceTerm), levels = levelsOf(members);
  const term = strayTerm(Float64Array.from([...known, ...fresh.map(({ position }) => position)].flat()));
  for (const [a, { learning }] of members.entries()) {
    const variances = Float64Array.of(
      ...learning.component("strays")!.variances,
      ...fresh.map(({ variance }) => levels[a] * variance),
    );
    await learning.adopt(learning.priorWith([componentOf(term, await learning.scene.view.columnsOf(term), variances)]));
  }
}

/** The variance of each fit's strays over that of the first's. */
function levelsOf(members: Member[]): number[] {
  const variances = members.map(({ learning }) => learning.component("strays")!.variances[0]);
  return variances.map((variance) => variance / variances[0]);
}
