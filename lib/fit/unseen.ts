/**
 * Currents that cancel where a partial scan looks can imitate any echo there, and radiate elsewhere what was never
 * measured. The evidence favours that, as it knows only the readings. But real radiation hardly changes when the noise
 * is taken to be greater, while such power fades.
 */
import { powerOf, total } from "../inference/prior.ts";
import type { Learning } from "../learning/learning.ts";
import { isSource } from "../learning/term.ts";

/** Sources that do not cancel are expected to give the readings at most this share of the power that they have. */
const PLAUSIBLE = 0.5;
/** Levels of noise to try, relative to the RMS reading: echoes of −20 to −50 dB. */
const FLOORS = [0.1, 0.05, 0.025, 0.012, 0.006, 0.003];
/** The factor by which a fit may radiate more than the stiffest does. */
const MOST_EXCESS = 1.15;

/** If the sources cancel, holds the noise at the least floor that leaves them about the power of a stiff fit. */
export async function withholdUnseenPower(learning: Learning): Promise<void> {
  const { prior: own, signal } = learning;
  if (total(own.blocks.filter(isSource).map(powerOf)) < PLAUSIBLE * signal) return;
  const ownPower = (await learning.farField()).norm() ** 2;

  let chosen = own;
  let most = Infinity;
  for (const variance of FLOORS.map((floor) => floor ** 2 * signal).filter((floor) => floor > own.noise.variance)) {
    await learning.adopt({ blocks: chosen.blocks, noise: { ...own.noise, variance, known: true } });
    await learning.retune();
    const power = (await learning.farField()).norm() ** 2;
    if (power > most) break;
    most = Math.min(most, MOST_EXCESS * power);
    chosen = ownPower <= most ? own : learning.prior;
    if (chosen === own) break;
  }
  await learning.adopt(chosen);
}
