/** The places that a fit found to radiate where the model does not. */
import { wavelength } from "../common/constants.ts";
import { add, distance, scale, type Vector, vectorAt } from "../common/vector.ts";
import { lossWithout } from "../inference/candidates.ts";
import { Posterior } from "../inference/posterior.ts";
import { type Block, deviationsOf, total } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { decibels } from "../pattern/directivity.ts";
import { gather } from "../pattern/select.ts";
import { noiseShare } from "./estimate.ts";
import { ADMISSION, HARMLESS, spuriousEvidence } from "../causes/cause.ts";
import type { Learning } from "../learning/learning.ts";
import type { Reconstruction, Stray } from "./result.ts";
import { type Currents, type Dipoles, dipolesAt, isDiscrepancy, isSource } from "../learning/term.ts";

/** In wavelengths. Sites this close to a stronger one are part of the same stray: a scan cannot tell them apart. */
export const STRAY_RADIUS = 0.75;
const MOST_STRAYS = 8;
/** In dB. A stray under the first changes no figure, and one that far under the strongest may be its shadow. */
const WEAKEST = { absolute: -50, relative: -15 };
/**
 * A real stray changes the currents all round it, and the fit imitates that with sources where there is nothing. These
 * gain a few per cent of its evidence, and at most a few times what a roughly right prior gives by itself.
 */
const SHADOW = { share: 0.05, mostSpurious: 3 };

/** What radiates though the model has nothing there. Levels and shares are relative to the whole field. */
export interface Difference extends Pick<Reconstruction, "strays" | "spreadDb"> {
  /** The RMS of all that the free dipoles radiate and the antenna could not. */
  discrepancy: number;
  /** The same with the part that the antenna could have radiated. */
  added: number;
}

/**
 * Gathers the free dipoles round the strongest of them, and ranks the groups by what they radiate that the antenna
 * could not. A group is a stray if the readings need sources at that very place; the rest is one spread-out difference.
 * `power` is the whole field's mean |F|² over the scene's directions.
 */
export async function straysOf(learning: Learning, { dipoles }: Currents, power: number): Promise<Difference> {
  const { scene } = learning;
  if (!dipoles) return { strays: [], discrepancy: 0, added: 0 };

  using antenna = await antennaAtFar(learning, power);
  const fieldOf = async (sites: number[]): Promise<Matrix> => {
    const own = dipolesAt(dipoles, sites);
    using columns = await scene.directions.dipoles(own.positions);
    return await multiply(columns, own.moments);
  };
  const shareOf = (field: Matrix): number => 2 * field.norm() ** 2 / field.rows / power;
  const beyondAntenna = async (field: Matrix): Promise<number> =>
    shareOf((await antenna.weigh(field)).scale(antenna.prior.noise.variance));
  const levelOf = async (sites: number[]): Promise<number> => decibels(await beyondAntenna(await fieldOf(sites)));

  const every = [...Array(dipoles.positions.length / 3).keys()];
  const whole = await fieldOf(every);
  const sizes = { added: Math.sqrt(shareOf(whole)), discrepancy: Math.sqrt(await beyondAntenna(whole)) };
  if (decibels(sizes.discrepancy ** 2) < WEAKEST.absolute) return { strays: [], ...sizes };

  const groups: (Group & { levelDb: number })[] = [];
  for (const group of groupsOf(dipoles, STRAY_RADIUS * wavelength(scene.basis.model.frequency))) {
    groups.push({ ...group, levelDb: await levelOf(group.sites) });
  }
  groups.sort((a, b) => b.levelDb - a.levelDb);
  const least = Math.max(WEAKEST.absolute, groups[0].levelDb + WEAKEST.relative);

  const weighed: (Group & Stray)[] = [];
  for (const group of groups.filter(({ levelDb }) => levelDb >= least).slice(0, MOST_STRAYS)) {
    weighed.push({ ...group, evidence: await evidenceFor(learning, group.sites) });
  }
  const needed = evidenceNeeded(learning, Math.max(...weighed.map(({ evidence }) => evidence)));
  const distinct = weighed.filter(({ evidence }) => evidence >= needed);

  const taken = new Set(distinct.flatMap(({ sites }) => sites));
  const rest = every.filter((site) => !taken.has(site));
  const spreadDb = rest.length > 0 ? await levelOf(rest) : -Infinity;
  return {
    strays: distinct.map(({ position, levelDb, evidence }) => ({ position, levelDb, evidence })),
    spreadDb: spreadDb >= WEAKEST.absolute ? spreadDb : undefined,
    ...sizes,
  };
}

/** Neighbouring sites of the free dipoles, and their centre by strength. */
interface Group {
  sites: number[];
  position: Vector;
}

/** The sites within `radius` of the strongest, then of the strongest that is left, and so on. */
function groupsOf({ positions, moments }: Dipoles, radius: number): Group[] {
  const strengths = new Matrix(6, moments.rows / 6, moments.data).columnNorms().map((size) => size ** 2);
  const at = (site: number): Vector => vectorAt(positions, site);

  const groups: Group[] = [];
  let open = [...strengths.keys()].sort((a, b) => strengths[b] - strengths[a]);
  while (open.length > 0 && groups.length < 3 * MOST_STRAYS) {
    const sites = open.filter((site) => distance(at(site), at(open[0])) <= radius);
    const weight = total(sites.map((site) => strengths[site]));
    groups.push({ sites, position: sites.map((site) => scale(at(site), strengths[site] / weight)).reduce(add) });
    open = open.filter((site) => !sites.includes(site));
  }
  return groups;
}

/** The log evidence that is lost when these sites may not radiate, and all the other sources stand in as they can. */
async function evidenceFor({ posterior }: Learning, sites: number[]): Promise<number> {
  const parts = [];
  let first = 0;
  for (const block of posterior.prior.blocks.filter(isSource).filter(({ term }) => isDiscrepancy(term))) {
    // Sites are numbered through the terms in turn, and those of one term have equally many columns.
    const { dipoles } = await block.term.currentsOf(posterior.mean(block).copy("single"));
    const count = dipoles!.positions.length / 3;
    const each = block.columns.cols / count;
    const own = sites.filter((site) => site >= first && site < first + count)
      .flatMap((site) => Array.from({ length: each }, (_, j) => each * (site - first) + j));
    parts.push(block.columns.selectColumns(own).scaleColumns(gather(deviationsOf(block), own, 1)));
    first += count;
  }
  return await lossWithout(posterior, Matrix.beside(parts));
}

/** More than noise gives at the best of all the places that were tried, and more than the shadow of the `best` has. */
function evidenceNeeded(learning: Learning, best: number): number {
  const shadow = Math.min(SHADOW.share * best, SHADOW.mostSpurious * spuriousEvidence(learning));
  return Math.max(ADMISSION + Math.log(learning.scene.lattice.siteCount), shadow);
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
