/** The phases from which a fit begins, where the readings have none. */
import { informativeShares, phaseGroupsOf, turnedOnto } from "../inference/phases.ts";
import { plainPrior } from "../inference/plain.ts";
import type { Noise } from "../inference/prior.ts";
import { anneal } from "../inference/retrieval.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Field } from "../pattern/field.ts";
import type { Scene } from "./scene.ts";

/** The readings in their likeliest phases, and the two variances and the evidence of the antenna alone. */
export interface Beginning extends Awaited<ReturnType<typeof plainPrior>> {
  readings: Matrix;
  /** The readings in the phases of other minima that the search found, one a column. */
  others?: Matrix;
}

/** Of each search. More are nearly always the same minimum again. */
const KEPT = 2;

/** The last searches among each scene's fields. That of the time convention's test serves the fit too. */
const searched = new WeakMap<Scene["spectrum"], { samples: Field; found: Beginning }[]>();

export async function beginningOf(scene: Scene, samples: Field): Promise<Beginning> {
  const { values, phaseGroups } = samples, given = Matrix.vector(values);
  if (!phaseGroups) return { ...await plainPrior(await scene.spectrum(), scene.noise, given), readings: given };

  const earlier = searched.get(scene.spectrum) ?? [];
  const isSame = (a: Float64Array, b: Float64Array): boolean => a.every((value, at) => value === b[at]);
  const known = earlier.find(({ samples }) =>
    isSame(values, samples.values) && isSame(phaseGroups, samples.phaseGroups!)
  );
  if (known) return known.found;

  const found = await search(scene, given, phaseGroups);
  searched.set(scene.spectrum, [...earlier.slice(-1), { samples, found }]);
  return found;
}

/**
 * A search that grows the antenna from the middle of its box is the surer, as most antennas have one phase centre. A
 * search among all the box's fields serves those that do not.
 */
async function search(scene: Scene, given: Matrix, phaseGroups: Float64Array): Promise<Beginning> {
  const model = await scene.spectrum();
  const groups = phaseGroupsOf(phaseGroups);
  const shares = informativeShares(groups);
  const weighted = given.copy().scaleRows(scene.noise.shape.map((shape) => shape ** -0.5));
  const levels = { readings: weighted.scale(1 / weighted.norm()), groups };
  const searches = [];
  for (const spectrum of [await scene.graded() ?? [], model].flat()) {
    searches.push(await anneal(levels, spectrum, scene.view.options.signal));
  }
  const minima = Matrix.beside(searches.map(({ readings }) => readings.columnRange(0, KEPT)));
  const others = turnedOnto(given, minima.copy("double"), groups);

  // The part of a reading that its phase takes up is no evidence of the noise, and no repeat of another.
  const { counts } = scene.noise;
  const informative = { ...scene.noise, counts: shares.map((share, i) => share * counts![i]) };
  const noise: Noise = { ...scene.noise, groups, counts: shares.map((share, i) => 1 - share * (1 - counts![i])) };
  const found: Beginning[] = [];
  for (let j = 0; j < others.cols; j += KEPT) {
    const readings = others.columnRange(j, 1).copy();
    const plain = await plainPrior(model, informative, readings);
    found.push({ ...plain, noise: { ...noise, variance: plain.noise.variance }, readings, others });
  }
  return found.reduce((best, other) => other.evidence > best.evidence ? other : best);
}
