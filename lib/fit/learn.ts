/** The order in which a fit looks for what its readings hold. */
import { checkpoint } from "../common/run.ts";
import type { Field } from "../pattern/field.ts";
import { findBadReadings, predictionOf } from "./bad_readings.ts";
import { admitDiscrepancy, admitUnevenness } from "./discrepancy.ts";
import { admitFaults, dismissFaults, HARMLESS, settleFaults } from "./faults.ts";
import { Learning } from "./learning.ts";
import type { Scene } from "./scene.ts";

/** Gross errors hide smaller ones, so the search is repeated. */
const ROUNDS = 4;
/** More bad readings than this share are not accidents, and leaving them out would hide a wrong model. */
export const MOST_BAD = 0.05;

/** Chooses the terms that `samples`, at the scene's view, have evidence for, and learns their variances. */
export async function learn(scene: Scene, samples: Field): Promise<Learning> {
  const progress = (done: number): void => checkpoint(scene.view.options, "Fitting", done);
  const imperfect = scene.correct.includes("model");
  progress(0);
  const learning = await Learning.start(scene, samples);
  await leaveOutBad(learning);
  if (scene.correct.length === 0 || learning.prior.noise.variances[0] < HARMLESS ** 2 * learning.signal) {
    return learning;
  }

  // Faults have few coefficients, so they come first. A discrepancy may have passed for one, or have hidden one.
  progress(0.1);
  await admitFaults(learning);
  if (imperfect) await admitUnevenness(learning);
  progress(0.3);
  if (imperfect && await admitDiscrepancy(learning)) {
    progress(0.8);
    await settleFaults(learning);
    const changes = [await dismissFaults(learning), await admitFaults(learning)];
    if (changes.includes(true)) await admitDiscrepancy(learning);
  } else {
    await dismissFaults(learning);
  }
  await leaveOutBad(learning);
  progress(1);
  return learning;
}

async function leaveOutBad(learning: Learning): Promise<void> {
  const { samples, badReadings } = learning;
  for (let round = 0; round < ROUNDS; round++) {
    const found = await findBadReadings(samples, predictionOf(learning.posterior), learning.signal);
    const allowed = found.slice(0, Math.floor(MOST_BAD * samples.positionOf.length) - badReadings.length);
    if (allowed.length === 0) return;
    await learning.leaveOut(allowed);
    await learning.retune();
  }
}
