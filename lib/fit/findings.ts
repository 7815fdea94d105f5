/** What a fit found beside the antenna: the range's faults, and the places that radiate where the model does not. */
import { wavelength } from "../common/constants.ts";
import { add, distance, scale, type Vector, vectorAt } from "../common/vector.ts";
import { Posterior } from "../inference/posterior.ts";
import { type Block, rowPowers, total } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { decibels } from "../pattern/directivity.ts";
import { gather } from "../pattern/select.ts";
import { noiseShare } from "./estimate.ts";
import { HARMLESS } from "./faults.ts";
import type { Learning } from "./learning.ts";
import type { Corrections, Stray } from "./result.ts";
import type { Currents } from "./terms/term.ts";

/** In wavelengths. Sites this close to a stronger one are part of the same stray: a scan cannot tell them apart. */
export const STRAY_RADIUS = 0.75;
const MOST_STRAYS = 8;
/** In dB. A stray under the first changes no figure, and one that far under the strongest may be its shadow. */
const WEAKEST = { absolute: -50, relative: -15 };

export async function correctionsOf({ posterior, signal }: Learning): Promise<Corrections> {
  const corrections: Corrections = {};
  for (const block of posterior.prior.blocks) {
    if (block.term.kind === "source") continue;
    const share = Math.sqrt(total(rowPowers(await posterior.fitted([block]))) / block.columns.rows / signal);
    Object.assign(corrections, block.term.describe(posterior.mean(block), share));
  }
  return corrections;
}

/**
 * Gathers the free dipoles round the strongest of them, and ranks the groups by what they radiate that the antenna
 * could not. `power` is the whole field's mean |F|² over the scene's directions. Gives the RMS of all of them together
 * too, relative to it: the `discrepancy`, and as `added` with the part that the antenna could have radiated.
 */
export async function straysOf(
  learning: Learning,
  { dipoles }: Currents,
  power: number,
): Promise<{ strays: Stray[]; discrepancy: number; added: number }> {
  const { scene } = learning;
  if (!dipoles) return { strays: [], discrepancy: 0, added: 0 };
  const { positions, moments } = dipoles;
  const strengths = new Matrix(6, moments.rows / 6, moments.data).columnNorms().map((size) => size ** 2);
  const radius = STRAY_RADIUS * wavelength(scene.basis.model.frequency);
  const at = (site: number): Vector => vectorAt(positions, site);
  using antenna = await antennaAtFar(learning, power);
  const fieldOf = async (sites: number[]): Promise<Matrix> => {
    using columns = await scene.directions.dipoles(gather(positions, sites, 3));
    const own = moments.selectRows(sites.flatMap((site) => [0, 1, 2, 3, 4, 5].map((n) => 6 * site + n)));
    return await multiply(columns, own);
  };
  const shareOf = (field: Matrix): number => 2 * field.norm() ** 2 / field.rows / power;
  const beyondAntenna = async (field: Matrix): Promise<number> =>
    shareOf((await antenna.weigh(field)).scale(antenna.prior.noise.variance));

  let open = [...strengths.keys()].sort((a, b) => strengths[b] - strengths[a]);
  const whole = await fieldOf(open);
  const added = Math.sqrt(shareOf(whole)), discrepancy = Math.sqrt(await beyondAntenna(whole));
  if (decibels(discrepancy ** 2) < WEAKEST.absolute) return { strays: [], discrepancy, added };
  const found: Stray[] = [];
  while (open.length > 0 && found.length < 3 * MOST_STRAYS) {
    const near = open.filter((site) => distance(at(site), at(open[0])) <= radius);
    const weight = total(near.map((site) => strengths[site]));
    const position = near.map((site) => scale(at(site), strengths[site] / weight)).reduce(add);
    found.push({ position, levelDb: decibels(await beyondAntenna(await fieldOf(near))) });
    open = open.filter((site) => !near.includes(site));
  }
  found.sort((a, b) => b.levelDb - a.levelDb);
  const least = Math.max(WEAKEST.absolute, found[0].levelDb + WEAKEST.relative);
  return { strays: found.filter(({ levelDb }) => levelDb >= least).slice(0, MOST_STRAYS), discrepancy, added };
}

/** The antenna as a fit to a far field, with the scan's noise: σ²·K⁻¹ gives what it would leave of any field. */
async function antennaAtFar(learning: Learning, power: number): Promise<Posterior> {
  const antenna = learning.component("antenna")!;
  const columns = await learning.scene.directions.columnsOf(learning.scene.antenna);
  const variance = Math.max(noiseShare(learning), HARMLESS ** 2) * power / 2;
  const noise = { shape: new Float64Array(columns.rows).fill(1), variance };
  return await Posterior.of<Block>(
    { blocks: [{ ...antenna, columns }], noise },
    Matrix.zeros(columns.rows, 1, "double"),
  );
}
