/** The fit of the antenna alone, from which every other cause is sought. */
import { meshError } from "../basis/accuracy.ts";
import type { Basis } from "../basis/basis.ts";
import type { Field } from "../pattern/field.ts";
import { coreTerm } from "./core.ts";
import { isFine, skinTerm } from "./dipoles.ts";
import { Learning } from "./learning.ts";
import type { Scene } from "./scene.ts";
import { componentOf, isAntenna } from "./term.ts";

/** A fit that leaves less than this share of the readings to spare begins again from this relative noise. */
const MATCHED = 0.05;

/** A variance that is already near its best needs only these rounds, as the far field owes little to its exact value. */
export const FEW_ROUNDS = 3;

/** If the model may be corrected, a large box has patches of their own variance, and a small one a core. */
export async function learnAntenna(scene: Scene, samples: Field): Promise<Learning> {
  const learning = await Learning.start(scene, samples, Math.max(scene.floor ?? 0, await leastNoise(scene.basis)));
  if (!scene.correct.includes("model")) return learning;
  if (scene.antenna.dispersion > 0) await admitPatches(learning);
  await admitCore(learning);
  return learning;
}

export async function admitCore(learning: Learning): Promise<void> {
  const { scene } = learning;
  const core = await coreTerm(scene.basis, scene.view.options);
  if (!core || learning.component("core")) return;
  const columns = await scene.view.columnsOf(core);
  const variance = learning.signal * columns.rows / columns.norm() ** 2;
  // The core takes over the strong fields, so the rest of the box starts weaker.
  const walls = learning.component("antenna")!;
  const weaker = { ...walls, variances: walls.variances.map((value) => value / 4) };
  await learning.attempt(learning.priorWith([weaker, componentOf(core, columns, variance)]), 0, { rounds: FEW_ROUNDS });
}

/** With one variance a sparse scan is matched exactly, and from no noise at all the evidence could not be climbed. */
async function admitPatches(learning: Learning): Promise<void> {
  const { prior: { noise }, signal, scene } = learning;
  const antenna = learning.component("antenna")!;
  const matched = learning.determined(isAntenna) > (1 - MATCHED) * antenna.columns.rows;
  const variance = matched ? Math.max(noise.variance, MATCHED ** 2 * signal) : noise.variance;
  const patched = { ...antenna, dispersion: scene.antenna.dispersion };
  await learning.attempt(learning.priorWith([patched], { ...noise, variance }), 0);
}

/**
 * A large platform's skin is too coarse to stand for the mesh's own error, so the noise must: this is its least RMS,
 * relative to the readings. Otherwise, where few samples see the antenna, the box's weakest fields match that error
 * and can magnify it a hundredfold.
 */
async function leastNoise(basis: Basis): Promise<number> {
  const skin = await skinTerm(basis);
  return skin && !isFine(skin) ? meshError(basis) : 0;
}
