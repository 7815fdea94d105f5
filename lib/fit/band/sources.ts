/** One set of sources for several fits: the same kinds, and for what the model lacks the same places. */
import { SOURCE_ADMISSION } from "../../causes/spread.ts";
import { bestApart } from "../../causes/strays.ts";
import { wavelength } from "../../common/constants.ts";
import { distance, type Vector, vectorAt } from "../../common/vector.ts";
import { screen } from "../../inference/candidates.ts";
import { groupSums, powerOf, total } from "../../inference/prior.ts";
import { balanceOf, support } from "../../inference/retune.ts";
import { coreTerm } from "../../learning/core.ts";
import { isFine, SITES_A_PART, sitesOf, skinTerm, strayTerm } from "../../learning/dipoles.ts";
import type { Learning } from "../../learning/learning.ts";
import { latticeSites } from "../../learning/sites.ts";
import { type Component, componentOf, isSource, type SourceTerm } from "../../learning/term.ts";
import { withholdUnseenPower } from "../unseen.ts";
import { blockOf, condition, retuneTogether, type Trial, withShare } from "./variances.ts";

/** A stray's place, and its share of the readings' power in a fit, on average. */
interface Site {
  position: Vector;
  share: number;
}

/** In wavelengths: sites closer than `same` are one. A real stray lies off the lattice, so a search tries sites `beside` it. */
const APART = { same: 0.15, beside: 0.2 };

/** The most searches, the sites that one looks beside, and those that are kept. */
const MOST = { searches: 2, refined: 4, sites: 150 };

/** Several frequencies determine more of a skin than one, so it is made as for one this many times the highest. */
const FINER = 1.2;

/**
 * Gives the fits their sources in common, if that has more support than each has alone. Says if it did.
 *
 * @param fits By rising frequency.
 */
export async function shareSources(fits: Learning[]): Promise<boolean> {
  const alone = fits.map((learning) => ({ learning, posterior: learning.posterior }));
  const trials = alone.map((trial) => ({ ...trial }));
  const lambda = wavelength(fits.at(-1)!.scene.basis.model.frequency);

  const found = (await Promise.all(alone.map((trial) => strongSites([trial])))).flat();
  const first = found.map(({ position, share }) => ({ position, share: share / fits.length }));
  await putStrays(trials, merged(first, APART.same * lambda), await spreadSources(alone));
  await retuneTogether(trials);

  for (let search = 0; search < MOST.searches && found.length > 0; search++) {
    const strong = merged(await strongSites(trials), 0), fresh = await freshSites(trials);
    const beside = strong.slice(0, MOST.refined).flatMap((site) => sitesBeside(site, APART.beside * lambda));
    await putStrays(trials, merged([...strong, ...fresh, ...beside], APART.beside * lambda / 4));
    await retuneTogether(trials);
    if (fresh.length === 0) break;
  }

  const rival = total(await Promise.all(alone.map((trial) => supportOf([trial]))));
  const better = await supportOf(trials) > rival;
  for (const { learning, posterior } of trials) {
    (better ? learning.posterior : posterior)[Symbol.dispose]();
    if (better) learning.posterior = posterior;
    if (better && learning.scene.partial) await withholdUnseenPower(learning);
  }
  return better;
}

/** For each fit, every source but the strays that any of them has, at its mean share over the port's frequencies. */
async function spreadSources(trials: Trial[]): Promise<Component[][]> {
  const names = new Set(
    trials.flatMap(({ posterior }) => posterior.prior.blocks.filter(isSource).map(({ term }) => term.name)),
  );
  names.delete("strays");
  const sources = trials.map((): Component[] => []);
  for (const name of names) {
    const owners = trials.filter((trial) => blockOf(trial, name));
    const lent = name === "skin" && await finerSkin(trials) || blockOf(owners[owners.length >> 1], name)!;
    const blocks: Component[] = [];
    for (const trial of trials) {
      const block = await sourceFor(trial, name, lent);
      if (block) blocks.push(block);
    }
    if (blocks.length < trials.length) continue;

    for (const [i, { learning }] of trials.entries()) {
      const own = owners.filter((other) => other.learning.samples.port === learning.samples.port);
      const shares = (own.length > 0 ? own : owners).map((other) =>
        powerOf(blockOf(other, name)!) / other.learning.signal
      );
      sources[i].push(withShare(blocks[i], total(shares) / shares.length, learning));
    }
  }
  return sources;
}

async function finerSkin(trials: Trial[]): Promise<Component | undefined> {
  const { basis, view } = trials.at(-1)!.learning.scene;
  if (trials[0].learning.scene.basis === basis) return undefined;
  const term = await skinTerm({ ...basis, model: { ...basis.model, frequency: FINER * basis.model.frequency } });
  return term && isFine(term) ? componentOf(term, await view.columnsOf(term), 1) : undefined;
}

/** Free dipoles serve any basis, so those of one fit are lent to all. The antenna's terms are each basis's own. */
async function sourceFor(trial: Trial, name: string, lent: Component): Promise<Component | undefined> {
  const { basis, view } = trial.learning.scene;
  if (name === "skin" || name === "surroundings") {
    return { ...lent, columns: await view.columnsOf(lent.term as SourceTerm) };
  }
  const core = name === "core" ? await coreTerm(basis, view.options) : undefined;
  return blockOf(trial, name) ?? (core && componentOf(core, await view.columnsOf(core), 1));
}

/** Goes on with strays at these sites, and with other `sources` if they are given. */
async function putStrays(trials: Trial[], sites: Site[], sources?: Component[][]): Promise<void> {
  const term = strayTerm(Float64Array.from(sites.flatMap(({ position }) => position)));
  const shares = Float64Array.from(sites, ({ share }) => share);
  for (const [i, trial] of trials.entries()) {
    const { learning, posterior: { prior } } = trial;
    const kept = prior.blocks.filter((block) => sources ? !isSource(block) : block.term.name !== "strays");
    const blocks = [...sources?.[i] ?? [], ...kept];
    if (sites.length > 0) {
      blocks.push(
        withShare(componentOf(term, await learning.scene.view.columnsOf(term), shares), total(shares), learning),
      );
    }
    await condition(trial, { ...prior, blocks });
  }
}

/** The strays, which these trials share, of which their readings determine half a coefficient in each. */
async function strongSites(trials: Trial[]): Promise<Site[]> {
  const blocks = trials.flatMap((trial) => blockOf(trial, "strays") ?? []);
  if (blocks.length === 0) return [];
  const mean = (all: Float64Array[], site: number): number => total(all.map((each) => each[site])) / all.length;
  const determined = trials.map(({ posterior }, i) => balanceOf(posterior, blocks[i]).expected);
  const shares = blocks.map(({ variances, ...block }, i) => {
    const factor = powerOf({ ...block, variances }) / total(variances) / trials[i].learning.signal;
    return variances.map((variance) => factor * variance);
  });
  const sites = await sitesOf(blocks[0].term as SourceTerm);
  return sites.map((position, site) => ({ position, share: mean(shares, site) }))
    .filter((_, site) => mean(determined, site) > 0.5);
}

/** The strongest sites, each with the shares of any weaker ones within `reach` metres. */
function merged(sites: Site[], reach: number): Site[] {
  const kept: Site[] = [];
  for (const site of sites.toSorted((a, b) => b.share - a.share)) {
    const near = kept.find(({ position }) => distance(position, site.position) <= reach);
    if (near) near.share += site.share;
    else if (kept.length < MOST.sites) kept.push({ ...site });
  }
  return kept;
}

function sitesBeside({ position: [x, y, z], share }: Site, step: number): Site[] {
  return [-step, step].flatMap((by): Vector[] => [[x + by, y, z], [x, y + by, z], [x, y, z + by]])
    .map((position) => ({ position, share: share / 6 }));
}

/** The sites of the finest lattice that the residuals lean to together. */
async function freshSites(trials: Trial[]): Promise<Site[]> {
  const { basis, view: { inModel } } = trials.at(-1)!.learning.scene;
  const positions = latticeSites(basis.model, inModel);
  const sites = Array.from(
    { length: positions.length / 3 },
    (_, i) => ({ position: vectorAt(positions, i), share: 0, gain: 0 }),
  );

  for (const [view, ports] of Map.groupBy(trials, ({ learning }) => learning.scene.view)) {
    for (let first = 0; first < sites.length; first += SITES_A_PART) {
      using columns = await view.dipoles(positions.subarray(3 * first, 3 * (first + SITES_A_PART)));
      const sizes = Array(columns.cols / 6).fill(6);
      const powers = groupSums(sizes, columns.columnNorms().map((size) => size ** 2 / columns.rows));
      for (const { learning: { signal }, posterior } of ports) {
        const [gains] = await screen(posterior, columns, sizes);
        gains.forEach(({ gain, variance }, i) => {
          sites[first + i].gain += gain;
          sites[first + i].share += variance * powers[i] / signal / trials.length;
        });
      }
    }
  }

  // Chance gives a site a gain of about a quarter in each fit.
  const needed = SOURCE_ADMISSION + Math.log(sites.length) + trials.length / 4;
  return bestApart(sites, needed, wavelength(basis.model.frequency));
}

/**
 * The support of trials that share their sources. What they share is paid for once: the choice of each stray's site,
 * the proportions of the groups, and a level for each of a port's sources.
 */
async function supportOf(trials: Trial[]): Promise<number> {
  const [{ learning, posterior }] = trials, sites = (await strongSites(trials)).length;
  const choice = sites && sites * Math.log(learning.scene.lattice.siteCount / sites);
  const proportions = posterior.evidence - support(posterior);
  const ports = new Set(trials.map(({ learning }) => learning.samples.port)).size;
  const levels = ports * posterior.prior.blocks.filter(isSource).length;
  return total(trials.map(({ posterior }) => posterior.evidence)) - choice - proportions - levels;
}
