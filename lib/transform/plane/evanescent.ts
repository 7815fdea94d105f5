/** How much of a plane's evanescent field can be carried to another height. */
import { period } from "./bins.ts";
import type { PlanarScan } from "./scan.ts";
import { levelAt, type Survey } from "./survey.ts";

/** In radians: nearer to the antenna than λ/20, its field is taken to be no finer than there. */
const NEAREST = 0.1 * Math.PI;

/** The sin θ that stands for wide angles. */
const WIDE = 0.8;

/** A level that has risen by this factor is a lobe of the antenna's, since what leaks from the edges only falls. */
const LOBE = 10;

/** The steps of the integrals over sin θ. */
const NODES = 400;

/**
 * The greatest sin θ that is amplified on the way to a height in metres below the scan. Amplified, an antenna's
 * spectrum still falls and the noise's rises, so it is where their sum is least, or the end of a later lobe.
 */
export function amplifiedUpTo(scan: PlanarScan, survey: Survey, height: number): number {
  const floor = survey.noise.reduce((a, b) => a + b);
  let best = 1, least = Infinity, trough = Infinity;
  for (let sine = 1; sine <= heldUpTo(scan); sine += survey.ringWidth / 4) {
    const level = levelAt(survey, sine), amplified = level * Math.exp(-2 * scan.k * height * decay(sine));
    if (amplified < least || level > LOBE * Math.max(floor, trough)) best = sine;
    least = Math.min(least, amplified);
    trough = Math.min(trough, level);
  }
  return best;
}

/**
 * The RMS of the waves that are lost at a height, over that of those that are kept. At the antenna they begin at
 * the level of its wide angles, and may rise to that of all its waves, as an array's do. At the scan they are no
 * stronger than it shows, unless a probe hides them.
 *
 * @param widest The greatest sin θ that was carried.
 */
export function lostShare(scan: PlanarScan, survey: Survey, height: number, widest: number): number {
  const { k } = scan, clearance = Math.max(NEAREST, k * (survey.clearance + height));
  const cut = Math.min(widest, height < 0 ? amplifiedUpTo(scan, survey, height) : heldUpTo(scan));

  const shown = (sine: number): number => levelAt(survey, sine) * Math.exp(-2 * k * height * decay(sine));
  const propagating = integral(0, 1, shown), wide = levelAt(survey, WIDE);
  const possible = (sine: number): number =>
    Math.max(
      (wide + 2 * propagating * Math.min(1, (sine - 1) ** 2) * sine * sine) * Math.exp(-2 * clearance * decay(sine)),
      shown(Math.max(1, cut)) * Math.exp(-2 * clearance * (decay(sine) - decay(cut))),
    );
  const kept = propagating + integral(1, Math.max(1, cut), shown);
  const lost = integral(
    Math.max(1, cut),
    cut + 1 + 6 / clearance,
    (sine) => Math.min(scan.probe ? Infinity : shown(sine), possible(sine)),
  );

  // An evanescent wave has as much field along the normal as in the plane.
  return kept > 0 ? Math.sqrt(2 * lost / kept) : 0;
}

/** The sin θ up to which the readings tell the waves. */
function heldUpTo(scan: PlanarScan): number {
  return scan.probe ? 1 : Math.min(period(scan, 0), period(scan, 1)) / 2;
}

/** A wave falls as exp(−k·decay·z). */
export function decay(sine: number): number {
  return Math.sqrt(Math.max(0, sine * sine - 1));
}

/** ∫ level·s ds, over the rings of the spectrum. */
function integral(from: number, to: number, level: (sine: number) => number): number {
  const step = (to - from) / NODES;
  let sum = 0;
  for (let node = 0; node < NODES; node++) sum += level(from + (node + 0.5) * step) * (from + (node + 0.5) * step);
  return sum * step;
}
