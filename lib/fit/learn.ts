/** The order in which a fit looks for what its readings hold. */
import { checkpoint } from "../common/run.ts";
import type { Field } from "../pattern/field.ts";
import { findBadReadings, predictionOf } from "./bad_readings.ts";
import { admitDiscrepancy, admitSkin, leastNoise } from "./discrepancy.ts";
import { admitFaults, dismissFaults, HARMLESS, settleFaults, STANDING_OUT } from "./faults.ts";
import { Learning } from "./learning.ts";
import type { Scene } from "./scene.ts";
import { coreTerm } from "./terms/core.ts";
import { componentOf, isAntenna, isSource } from "./terms/term.ts";
import { withholdUnseenPower } from "./unseen.ts";

/** Gross errors hide smaller ones, so the search is repeated. */
const ROUNDS = 4;
/** If faults that come or go change the noise by this share, the search for strays is worth repeating. */
const CHANGED = 0.05;
/** A fit that leaves less than this share of the readings to spare begins again from this relative noise. */
const LEAST_SPARE = 0.05;
const FIRST_NOISE = 0.05;
/** The far field owes little to the exact ratio of two variances. */
const CORE_ROUNDS = 3;
/** More bad readings than this share are not accidents, and leaving them out would hide a wrong model. */
export const MOST_BAD = 0.05;

/** Chooses the terms that `samples`, at the scene's view, have evidence for, and learns their variances. */
export async function learn(scene: Scene, samples: Field): Promise<Learning> {
  progress(scene, 0);
  const learning = await learnAntenna(scene, samples);
  await leaveOutBad(learning);
  const { variance, least = 0 } = learning.prior.noise;
  if (scene.correct.length > 0 && variance > Math.max(HARMLESS ** 2 * learning.signal, least)) {
    await explainResidual(learning);
    await leaveOutBad(learning);
  } else if (scene.correct.includes("model")) {
    // So quiet a scan shows the mesh's own error, and the box's weakest fields would magnify that to match it.
    if (await admitSkin(learning)) await admitCore(learning);
  }
  if (scene.partial) await withholdUnseenPower(learning);
  progress(scene, 1);
  return learning;
}

/** Faults have few coefficients, so those that stand out come first. A discrepancy may pass for one, or hide one, so they stay only if the skin alone does not do better. */
async function explainResidual(learning: Learning): Promise<void> {
  const { scene, samples } = learning;
  const imperfect = scene.correct.includes("model");
  const { prior, readings } = learning.posterior;
  progress(scene, 0.1);
  const waiting = await admitFaults(learning, imperfect ? STANDING_OUT * samples.positionOf.length : 0);
  progress(scene, 0.3);
  let discrepant = imperfect && await admitDiscrepancy(learning);
  const faulty = !learning.prior.blocks.every(isSource);
  if (imperfect && faulty && await learning.tryInstead(prior, readings, admitSkin)) {
    await admitDiscrepancy(learning);
    discrepant = true;
  }
  progress(scene, 0.8);
  if (discrepant) await settleFaults(learning);

  const before = learning.prior.noise.variance;
  await dismissFaults(learning);
  if (discrepant || waiting) await admitFaults(learning);
  if (discrepant && Math.abs(learning.prior.noise.variance / before - 1) > CHANGED) await admitDiscrepancy(learning);
}

/** The antenna alone. If the model may be corrected, a large box has patches of their own variance, and a small one a core. */
export async function learnAntenna(scene: Scene, samples: Field): Promise<Learning> {
  const learning = await Learning.start(scene, samples, await leastNoise(scene.basis));
  if (!scene.correct.includes("model")) return learning;
  if (scene.antenna.dispersion > 0) await admitPatches(learning);
  await admitCore(learning);
  return learning;
}

async function admitCore(learning: Learning): Promise<void> {
  const { scene } = learning;
  const core = await coreTerm(scene.basis, scene.view.options);
  if (!core || learning.component("core")) return;
  const columns = await scene.view.columnsOf(core);
  const variance = learning.signal * columns.rows / columns.norm() ** 2;
  // The core takes over the strong fields, so the rest of the box starts weaker.
  const walls = learning.component("antenna")!;
  const weaker = { ...walls, variances: walls.variances.map((value) => value / 4) };
  await learning.attempt(learning.priorWith([weaker, componentOf(core, columns, variance)]), 0, CORE_ROUNDS);
}

/** With one variance a sparse scan is matched exactly, and from no noise at all the evidence could not be climbed. */
async function admitPatches(learning: Learning): Promise<void> {
  const { prior: { noise }, signal, scene } = learning;
  const antenna = learning.component("antenna")!;
  const matched = learning.determined(isAntenna) > (1 - LEAST_SPARE) * antenna.columns.rows;
  const variance = matched ? Math.max(noise.variance, FIRST_NOISE ** 2 * signal) : noise.variance;
  const patched = { ...antenna, dispersion: scene.antenna.dispersion };
  await learning.attempt(learning.priorWith([patched], { ...noise, variance }), 0);
}

function progress({ view }: Scene, done: number): void {
  checkpoint(view.options, "Fitting", done);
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
