/** Single places near the model that radiate though it has nothing there: a mast, a cable or a fitting. */
import { wavelength } from "../common/constants.ts";
import { distance, type Vector, vectorAt } from "../common/vector.ts";
import { messageOf, newtonStep } from "../inference/candidates.ts";
import { balanceOf } from "../inference/retune.ts";
import { strayTerm } from "../learning/dipoles.ts";
import type { PatchGain } from "../learning/lattice.ts";
import type { Learning } from "../learning/learning.ts";
import { FEW_ROUNDS } from "../learning/start.ts";
import { type Component, componentOf, dipolesAt, type SourceTerm } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { gather } from "../pattern/select.ts";
import { type Cause, hasFallen, type Inquiry, LARGE, type Proposal } from "./cause.ts";
import { dismissSource, SOURCE_ADMISSION } from "./spread.ts";

/** The most rounds, the most `sites` in one, and the gain of evidence for each reading that makes another `worthwhile`. */
const ROUNDS = { most: 6, sites: 16, worthwhile: 0.04 };

/**
 * Sites within `wavelengths` of a better one answer to the same source, and those with under this `share` of the best
 * one's gain may be its side lobes. Neither are taken in the same round.
 */
const SHADOW = { wavelengths: 0.6, share: 0.25 };

type Sites = { positions: Float64Array; variances: Float64Array };

export const strays: Cause = { option: "model", pliant: true, open };

/** In wavelengths: how far a source usually is from the lattice's nearest site, along each axis. */
const OFF_LATTICE = 0.15;

/** Sites that fit better a little further on are moved before any is added, or the new ones would imitate that. */
function open(learning: Learning): Inquiry {
  let rounds = 0;
  let stuck = false;
  let without: { noise: number; field: Matrix } | undefined;

  const add = async (): Promise<Proposal | undefined> => {
    if (rounds >= ROUNDS.most) return undefined;
    const needed = SOURCE_ADMISSION + Math.log(learning.scene.lattice.siteCount);
    const fresh = await bestSites(learning, needed);
    const admit = async (): Promise<boolean> => {
      const before = learning.posterior.evidence;
      if (rounds++ === 0) without = { noise: learning.prior.noise.variance, field: await learning.farField() };
      stuck = false;
      await learning.attempt(learning.priorWith([await withSites(learning, fresh)]), needed, { rounds: 8 });
      return learning.posterior.evidence - before > ROUNDS.worthwhile * learning.count;
    };
    return fresh.length > 0 ? { surplus: fresh[0].gain - needed, admit } : undefined;
  };

  const move = async (): Promise<Proposal | undefined> => {
    // On a partial scan they would go to where they can cancel one another, and radiate unseen.
    const step = stuck || learning.scene.partial ? undefined : await movedSites(learning);
    const needed = Math.max(SOURCE_ADMISSION, ROUNDS.worthwhile * learning.count);
    if (!step || step.gain < needed) return undefined;
    const admit = async (): Promise<boolean> => {
      const moved = await componentAt(learning, step.positions, step.variances);
      const before = learning.posterior.evidence;
      await learning.attempt(learning.priorWith([moved]), SOURCE_ADMISSION, { rounds: FEW_ROUNDS });
      stuck = learning.posterior.evidence - before < needed;
      return true;
    };
    return { surplus: step.gain, admit };
  };

  return {
    async propose() {
      if (learning.component("surroundings")) return undefined;
      const [nearer, more] = [await move(), await add()];
      return nearer ? { ...nearer, surplus: Math.max(nearer.surplus, more?.surplus ?? 0) } : more;
    },
    review: () => dismissSource(learning, "strays"),
    /**
     * Strays that leave as much noise as before are only a simpler account of the same readings. Sources on the axis are
     * that for any ring of antennas, if the steps in θ are coarse. The more that they change, the less they are believed.
     */
    async unresolved() {
      if (!without || !learning.component("strays") || hasFallen(learning, without.noise)) return 0;
      const field = await learning.farField();
      const change = field.copy().add(without.field, -1).norm() / field.norm();
      return (change * Math.min(1, change / LARGE)) ** 2;
    },
  };
}

/** One step of Gauss-Newton for the places of a few strays, with their moments free to follow, and its gain. */
async function movedSites(learning: Learning): Promise<Sites & { gain: number } | undefined> {
  const { view, lattice, basis: { model } } = learning.scene;
  const { positions, variances, moments } = await lastingSites(learning);
  if (!moments || variances.length === 0 || variances.length > ROUNDS.sites) return undefined;

  const reach = OFF_LATTICE * wavelength(model.frequency);
  const nudge = 0.02;
  const slopes = Matrix.zeros(learning.count, positions.length);
  using here = await view.dipoles(positions);
  for (let axis = 0; axis < 3; axis++) {
    using changes = (await view.dipoles(positions.map((x, at) => at % 3 === axis ? x + nudge * reach : x))).add(
      here,
      -1,
    );
    for (let site = 0; site < variances.length; site++) {
      const into = slopes.columnRange(3 * site + axis, 1);
      await multiply(changes.columnRange(6 * site, 6), moments.rowRange(6 * site, 6), { into, alpha: 1 / nudge });
    }
  }

  const { step, evidence } = await newtonStep(await messageOf(learning.posterior, slopes, { real: true }));
  const moved = positions.map((x, at) => x + reach * Math.min(Math.max(step[at], -1), 1));
  const allowed = [...variances.keys()].map((site) => lattice.holds(vectorAt(moved, site)));
  return {
    positions: moved.map((x, at) => allowed[Math.floor(at / 3)] ? x : positions[at]),
    variances,
    gain: evidence,
  };
}

async function bestSites(learning: Learning, needed: number): Promise<PatchGain["sites"]> {
  const sites = (await learning.patches()).flatMap(({ sites }) => sites);
  const best = bestApart(sites, needed, wavelength(learning.scene.basis.model.frequency));
  return best.filter(({ gain }) => gain >= SHADOW.share * best[0].gain);
}

/** The best few sites that have the gain that is `needed`, and are not in the shadow of a better. */
export function bestApart<S extends { position: Vector; gain: number }>(
  sites: S[],
  needed: number,
  lambda: number,
): S[] {
  const best: S[] = [];
  for (const site of sites.filter(({ gain }) => gain > needed).sort((a, b) => b.gain - a.gain)) {
    if (best.length >= ROUNDS.sites) break;
    if (best.every(({ position }) => distance(position, site.position) > SHADOW.wavelengths * lambda)) best.push(site);
  }
  return best;
}

async function withSites(learning: Learning, fresh: PatchGain["sites"]): Promise<Component> {
  const { positions, variances } = await lastingSites(learning);
  return await componentAt(
    learning,
    Float64Array.of(...positions, ...fresh.flatMap(({ position }) => position)),
    Float64Array.of(...variances, ...fresh.map(({ variance }) => variance)),
  );
}

async function componentAt({ scene }: Learning, positions: Float64Array, variances: Float64Array): Promise<Component> {
  const term = strayTerm(positions);
  return componentOf(term, await term.columnsAt(scene.view), variances);
}

/** The strays so far, without those of which the readings determine less than half a coefficient. */
async function lastingSites(learning: Learning): Promise<Sites & { moments?: Matrix }> {
  const known = learning.component("strays") as Component<SourceTerm> | undefined;
  if (!known) return { positions: new Float64Array(), variances: new Float64Array() };
  const { expected } = balanceOf(learning.posterior, known);
  const lasting = [...expected.keys()].filter((site) => expected[site] > 0.5);
  const { dipoles } = await known.term.currentsOf(learning.posterior.mean(known).copy("single"));
  return { ...dipolesAt(dipoles!, lasting), variances: gather(known.variances, lasting, 1) };
}
