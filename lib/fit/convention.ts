/** The time convention of a scan, by the model's evidence. */
import { HARMLESS } from "../causes/cause.ts";
import { total } from "../inference/prior.ts";
import { beginningOf } from "../learning/retrieve.ts";
import { meanSquare } from "../measurement/coverage.ts";
import type { Field } from "../pattern/field.ts";
import { selectPositions } from "../pattern/select.ts";
import type { Scene } from "../learning/scene.ts";

/** The evidence that the conjugate needs: in all, so that chance gives none, and for each reading, which is 1 dB less misfit. */
const DECISIVE = { whole: 20, each: 0.25 };

/** A model that leaves more than this share of the conjugate's power unexplained is wrong in some other way. */
const MOST_UNEXPLAINED = 0.25;

/** Whether the antenna's own columns fit the conjugates of the readings decisively better than the readings. */
export async function fitsConjugated(scene: Scene, readings: Field): Promise<boolean> {
  const samples = scene.view === scene.whole ? readings : selectPositions(readings, scene.positions);
  // Levels alone are the same in either convention.
  if (new Set(samples.phaseGroups).size === samples.positionOf.length) return false;
  const { gain, unexplained, before } = await conjugateEvidence(scene, samples);
  const needed = Math.max(DECISIVE.whole, DECISIVE.each * total(scene.noise.counts!));
  // A symmetric pattern is nearly its own conjugate, and then the mesh's own error would decide.
  const wanting = before > HARMLESS ** 2 * meanSquare(samples);
  return wanting && unexplained < MOST_UNEXPLAINED * meanSquare(samples) && gain > needed;
}

/** The evidence that the antenna alone gains if the readings are conjugated, and the variance that it leaves, then and before. */
export async function conjugateEvidence(
  scene: Scene,
  samples: Field,
): Promise<{ gain: number; unexplained: number; before: number }> {
  const straight = await beginningOf(scene, samples);
  const conjugated = await beginningOf(scene, conjugate(samples));
  return {
    gain: conjugated.evidence - straight.evidence,
    unexplained: conjugated.noise.variance,
    before: straight.noise.variance,
  };
}

/** The same readings for the other time factor. */
export function conjugate(field: Field): Field {
  return { ...field, values: field.values.map((value, at) => at % 2 ? -value : value) };
}

export function conjugationWarning({ file }: Field): string {
  return `${file ?? "The scan"} is in the time convention exp(−iωt), and its readings were conjugated: the ` +
    "model fits them far better so. The option `timeConvention` overrules this.";
}
