/** Finding how the platform differs from its model. */
import { wavelength } from "../common/constants.ts";
import { distance, type Vector, vectorAt } from "../common/vector.ts";
import { screen } from "../inference/candidates.ts";
import { withGrowth } from "./noise.ts";
import { balanceOf } from "../inference/retune.ts";
import { gather } from "../pattern/select.ts";
import { ADMISSION, dismissFaults } from "./faults.ts";
import type { Learning } from "./learning.ts";
import { skinTerm, strayTerm } from "./terms/dipoles.ts";
import { type Component, componentOf, type SourceTerm } from "./terms/term.ts";

/** A term that is spread over the whole model names nothing and harms little, so it is asked for little evidence. */
const SPREAD_ADMISSION = 2;
const STRAY_ROUNDS = 6;
const STRAYS_A_ROUND = 16;
/** In wavelengths: sites closer than this answer to the same source, so only the best is taken in one round. */
const APART = 0.6;

/** Lets the patches of a large box have variances of their own, and the noise grow with the reading. */
export async function admitUnevenness(learning: Learning): Promise<void> {
  const antenna = learning.component("antenna")!;
  if (antenna.dispersion !== antenna.term.dispersion) {
    await learning.attempt(learning.priorWith([{ ...antenna, dispersion: antenna.term.dispersion }]), 0);
  }
}

export async function admitGrowth(learning: Learning): Promise<void> {
  const { noise, blocks } = learning.prior;
  if (noise.variances.length > 1) return;
  await learning.attempt(
    { blocks, noise: withGrowth(noise, await learning.fitted(), noise.variances[0] / learning.signal / 2) },
    ADMISSION,
    8,
  );
}

/** Admits sources on the skin, at single places, and all round, as far as the evidence goes. Says if it went at all. */
export async function admitDiscrepancy(learning: Learning): Promise<boolean> {
  const skin = await skinTerm(learning.scene.basis);
  const found = [skin && await admitSpread(learning, skin)];
  for (let round = 0; round < STRAY_ROUNDS; round++) {
    if (round === 1) await dismissFaults(learning);
    if (!await admitStrays(learning)) break;
    found.push(true);
  }
  await admitGrowth(learning);
  found.push(await admitSpread(learning, learning.scene.surroundings()));
  return found.includes(true);
}

/** Tries a term that takes over half of what is now called noise, if the residual leans its way at all. */
async function admitSpread(learning: Learning, term: SourceTerm): Promise<boolean> {
  if (learning.component(term.name) || term.sizes.length === 0) return false;
  const columns = await learning.scene.view.columnsOf(term);
  const [whole] = await screen(learning.posterior, columns, [columns.cols]);
  const best = Math.max(...(await screen(learning.posterior, columns, term.sizes)).map(({ gain }) => gain));
  if (whole.gain < SPREAD_ADMISSION / 2 && best < SPREAD_ADMISSION + Math.log(term.sizes.length)) return false;
  const { noise } = learning.prior;
  const half = noise.variances[0] / 2;
  const component = componentOf(term, columns, 2 * half * columns.rows / columns.norm() ** 2);
  return await learning.attempt(
    learning.priorWith([component], { ...noise, variances: noise.variances.with(0, half) }),
    SPREAD_ADMISSION,
  );
}

/** One round: drops the strays that have faded, and adds the best few sites. Says if the model gained. */
async function admitStrays(learning: Learning): Promise<boolean> {
  const { scene, posterior } = learning;
  const sites: { position: Vector; gain: number; variance: number }[] = [];
  for await (const { positions, columns } of scene.lattice()) {
    const gains = await screen(posterior, columns, Array(positions.length / 3).fill(6));
    gains.forEach((gain, i) => sites.push({ position: vectorAt(positions, i), ...gain }));
  }
  // The best of many tries needs as much more evidence as their number's logarithm.
  const needed = 2 + Math.log(sites.length);
  const apart = APART * wavelength(scene.basis.model.frequency);
  const fresh: typeof sites = [];
  const ranked = sites.filter(({ gain }) => gain > needed).sort((a, b) => b.gain - a.gain);
  for (const site of ranked) {
    // A strong source's side lobes would pass too, so a site must have a fair part of the best one's gain.
    if (fresh.length >= STRAYS_A_ROUND || site.gain < ranked[0].gain * 0.25) break;
    if (fresh.every(({ position }) => distance(position, site.position) > apart)) fresh.push(site);
  }
  if (fresh.length === 0) return false;

  const kept = await lastingStrays(learning);
  const term = strayTerm(Float64Array.from([...kept.positions, ...fresh.flatMap(({ position }) => position)]));
  const variances = Float64Array.from([...kept.variances, ...fresh.map(({ variance }) => variance)]);
  return await learning.attempt(
    learning.priorWith([componentOf(term, await term.columnsAt(scene.view), variances)]),
    needed,
    8,
  );
}

/** The strays so far, without those of which the readings determine less than half a coefficient. */
async function lastingStrays(learning: Learning): Promise<{ positions: Float64Array; variances: Float64Array }> {
  const strays = learning.component("strays") as Component<SourceTerm> | undefined;
  if (!strays) return { positions: new Float64Array(), variances: new Float64Array() };
  const { expected } = balanceOf(learning.posterior, strays);
  const lasting = [...expected.keys()].filter((site) => expected[site] > 0.5);
  const { dipoles } = await strays.term.currentsOf(learning.posterior.mean(strays).copy("single"));
  return { positions: gather(dipoles!.positions, lasting, 3), variances: gather(strays.variances, lasting, 1) };
}
