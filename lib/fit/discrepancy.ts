/** Finding how the platform differs from its model. */
import { meshError } from "../basis/accuracy.ts";
import type { Basis } from "../basis/basis.ts";
import { wavelength } from "../common/constants.ts";
import { distance } from "../common/vector.ts";
import { screen } from "../inference/candidates.ts";
import { powerOf, total } from "../inference/prior.ts";
import { balanceOf } from "../inference/retune.ts";
import { gather } from "../pattern/select.ts";
import { ADMISSION as BEYOND_DOUBT, dismissFaults } from "./faults.ts";
import type { PatchGain } from "./lattice.ts";
import type { Learning } from "./learning.ts";
import { skinTerm, strayTerm, surroundingsTerm, VOLUME_COLUMNS } from "./terms/dipoles.ts";
import { type Component, componentOf, type SourceTerm } from "./terms/term.ts";

/**
 * The evidence that a source must bring, beyond the logarithm of the number of places that were tried. It is less than
 * a fault's, since a false source only follows the noise a little.
 */
const ADMISSION = 2;
const STRAY_ROUNDS = 6;
/** A round that gains less evidence than this for each reading is the last. */
const WORTHWHILE = 0.04;
const STRAYS_A_ROUND = 16;
/** In wavelengths: sites closer than this answer to the same source, so only the best is taken in one round. */
const APART = 0.6;
/** A strong source's side lobes would pass too, so a site must have this share of the best one's gain. */
const SIDE_LOBES = 0.25;
/** The room for the surroundings: this many columns for each reading, and no more `work` than readings × columns². */
const SURROUNDINGS_COLUMNS = { least: 2600, each: 2.5, work: 1.1e11 };
/** A skin with more columns than this makes every later step dear. It comes last, unless the surroundings cover it. */
const CHEAP_COLUMNS = 1200;

/** Admits sources on the skin, at single places, and all round, as far as the evidence goes. Says if it went at all. */
export async function admitDiscrepancy(learning: Learning): Promise<boolean> {
  const { basis, lattice } = learning.scene;
  const found = [await admitSkin(learning)];

  const first = await lattice.search(learning.posterior);
  for (let round = 0; round < STRAY_ROUNDS; round++) {
    const before = learning.posterior.evidence;
    if (!await admitStrays(learning, round === 0 ? first : await lattice.search(learning.posterior, first))) break;
    found.push(true);
    if (learning.posterior.evidence - before < WORTHWHILE * learning.posterior.readings.rows) break;
    if (round === 0) await dismissFaults(learning);
  }
  found.push(await admitSurroundings(learning, first));
  const skin = await skinTerm(basis);
  if (skin && !isCheap(skin) && !learning.component("surroundings")) found.push(await admitSpread(learning, skin));
  return found.includes(true);
}

/** Admits the skin if that is cheap and has the evidence. Says if it did. */
export async function admitSkin(learning: Learning): Promise<boolean> {
  const skin = await skinTerm(learning.scene.basis);
  return !!skin && isCheap(skin) && await admitSpread(learning, skin);
}

/**
 * A large platform's skin is too coarse to stand for the mesh's own error, so the noise must: this is its least RMS,
 * relative to the readings. Otherwise, where few samples see the antenna, the box's weakest fields match that error
 * and can magnify it a hundredfold.
 */
export async function leastNoise(basis: Basis): Promise<number> {
  const skin = await skinTerm(basis);
  return skin && !isCheap(skin) ? meshError(basis) : 0;
}

function isCheap({ sizes }: SourceTerm): boolean {
  return total(sizes) <= CHEAP_COLUMNS;
}

/**
 * If one patch stands out, all that lean the same way are tried together. If it has the evidence that is asked of a
 * fault, they are kept, whatever they pay for having a variance each.
 */
async function admitSurroundings(learning: Learning, patches: PatchGain[]): Promise<boolean> {
  const surplus = patches[0]?.gain - Math.log(patches.length);
  if (!(surplus > ADMISSION)) return false;
  const readings = learning.scene.whole.points.positionOf.length;
  const { least, each, work } = SURROUNDINGS_COLUMNS;
  let room = Math.min(Math.max(least, each * readings), Math.sqrt(work / readings));
  const chosen = patches.filter(({ gain, sites }) =>
    gain > ADMISSION / 2 && (room -= VOLUME_COLUMNS * sites.length) >= 0
  );
  const term = surroundingsTerm(chosen.map(({ positions }) => positions));
  const shares = Float64Array.from(chosen, ({ variance }) => variance);
  return await admitSpread(learning, term, shares, surplus > BEYOND_DOUBT ? -Infinity : ADMISSION);
}

/** Tries a term that takes over half of what is now called noise, in these `shares`, if the residual leans its way. */
async function admitSpread(
  learning: Learning,
  term: SourceTerm,
  shares: Float64Array | 1 = 1,
  margin = ADMISSION,
): Promise<boolean> {
  if (learning.component(term.name) || term.sizes.length === 0) return false;
  const columns = await learning.scene.view.columnsOf(term);
  const [[whole], groups] = await screen(learning.posterior, columns, [columns.cols], term.sizes);
  const standsOut = groups.some(({ gain }) => gain > ADMISSION + Math.log(groups.length));
  if (whole.gain < ADMISSION && !standsOut) return false;

  const { noise } = learning.prior;
  const shaped = componentOf(term, columns, shares);
  const factor = noise.variance / powerOf(shaped);
  const component = { ...shaped, variances: shaped.variances.map((variance) => factor * variance) };
  return await learning.attempt(learning.priorWith([component], { ...noise, variance: noise.variance / 2 }), margin);
}

/** One round: drops the strays that have faded, and adds the best few sites. Says if the model gained. */
async function admitStrays(learning: Learning, patches: PatchGain[]): Promise<boolean> {
  const { basis, lattice, view } = learning.scene;
  const needed = ADMISSION + Math.log(lattice.siteCount);
  const apart = APART * wavelength(basis.model.frequency);
  const ranked = patches.flatMap(({ sites }) => sites).filter(({ gain }) => gain > needed).sort((a, b) =>
    b.gain - a.gain
  );
  const fresh: typeof ranked = [];
  for (const site of ranked) {
    if (fresh.length >= STRAYS_A_ROUND || site.gain < SIDE_LOBES * ranked[0].gain) break;
    if (fresh.every(({ position }) => distance(position, site.position) > apart)) fresh.push(site);
  }
  if (fresh.length === 0) return false;

  const kept = await lastingStrays(learning);
  const term = strayTerm(Float64Array.from([...kept.positions, ...fresh.flatMap(({ position }) => position)]));
  const variances = Float64Array.from([...kept.variances, ...fresh.map(({ variance }) => variance)]);
  return await learning.attempt(
    learning.priorWith([componentOf(term, await term.columnsAt(view), variances)]),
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
