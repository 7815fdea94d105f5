/** What a planar scan's pattern may be wrong by. */
import { seededRandom } from "../../common/random.ts";
import { aliasSine, period, powerAt, weighted } from "./bins.ts";
import { decay } from "./evanescent.ts";
import type { PlanarScan } from "./scan.ts";
import { type Waves, withinBand } from "./spectrum.ts";
import { levelAt, type Survey } from "./survey.ts";

/** An independent part of the error, whose phase is unknown. */
export interface ErrorSource {
  cause: "edges" | "noise" | "gaps" | "positions" | "aliasing" | "closeness";
  /** It may be as narrow as the antenna's beam. */
  beamed?: boolean;
  /** Made when they are needed, since they are as large as the scan. */
  waves(): Waves;
}

/** White noise is drawn as these parts, each on its own share of the rows. */
const PARTS = [0, 1, 2, 3];

/** Either of two directions that give the same readings is as likely to hold their power. */
const AMBIGUOUS_SHARE = Math.SQRT1_2;

/** A relative error that is not worth a source. */
const NEGLIGIBLE = 3e-4;

/** @param stated The user states that nothing radiates beyond the band that the steps hold. */
export function errorSources(scan: PlanarScan, survey: Survey, stated: boolean): ErrorSource[] {
  return [
    ...edges(scan, survey),
    ...noise(scan, survey),
    ...foldedTail(scan, survey),
    ...ambiguity(scan, survey, stated),
    ...stated ? [] : gratingLobes(scan, survey),
    ...positions(scan),
    ...gaps(scan),
  ];
}

/** Whether the steps are over half a wavelength, by more than a nominal speed of light or a file's rounding explains. */
export function isSparse(scan: PlanarScan): boolean {
  return Math.min(period(scan, 0), period(scan, 1)) < 1.99;
}

/**
 * Cutting a field off diffracts it as much as a strip beside the cut radiates, if the strip fades inwards over a
 * Fresnel zone. So each edge's strip stands for the field that was missed beyond it.
 */
function edges({ readings }: PlanarScan, { strips }: Survey): ErrorSource[] {
  return strips.map((strip) => ({ cause: "edges", waves: () => ({ readings: weighted(readings, strip) }) }));
}

/** Noise is white, at the level of the spectrum's corners. If waves that propagate reach those, it is their aliases. */
function noise(scan: PlanarScan, survey: Survey): ErrorSource[] {
  const cause = 0.85 * Math.hypot(period(scan, 0), period(scan, 1)) / 2 > 1 ? "noise" : "aliasing";

  // The guesses at missing readings show in the corners too, and are counted apart.
  const { window } = survey, gain = window.reduce((sum, weight) => sum + weight * weight, 0);
  const variances = scan.gaps.map(({ cells, errors }, i) => {
    const guessed = cells.reduce((sum, cell) => sum + window[cell] ** 2 * powerAt([errors], cell), 0) / gain;
    return Math.max(survey.noise[i] / 4, survey.noise[i] - guessed);
  });
  return PARTS.map((part) => ({ cause, waves: () => ({ readings: white(scan, variances, part, 0) }) }));
}

/**
 * The spectrum goes on beyond the band that the steps hold, and folds back into it. Its corners show how strong it
 * is there. Even at half a wavelength, the evanescent waves of a close plane fold in so.
 */
function foldedTail(scan: PlanarScan, survey: Survey): ErrorSource[] {
  const floor = survey.noise.reduce((a, b) => a + b), held = withinBand(scan);
  const level = (u: number, v: number): number => Math.max(0, levelAt(survey, aliasSine(scan, u, v)) - floor);
  const nearest = [0, 1].map((axis) => Math.min(0.95, period(scan, axis) / 2));
  if (Math.max(level(nearest[0], 0), level(0, nearest[1])) <= floor) return [];

  const cells = [...survey.window.keys()];
  const powers = scan.readings.map((own) => cells.reduce((sum, cell) => sum + powerAt([own], cell), 0));
  const shares = powers.map((power) => power / powers.reduce((a, b) => a + b));
  const weight = (u: number, v: number): number => held(u, v) * Math.sqrt(level(u, v));
  return PARTS.map((part) => ({
    cause: isSparse(scan) ? "aliasing" : "closeness",
    waves: () => ({ readings: white(scan, shares, part, 1), weight }),
  }));
}

/**
 * With steps over half a wavelength, directions come in pairs that no reading tells apart. If the wider of each is
 * `stated` to be empty, it still counts as far as the band's own rim belies that.
 */
function ambiguity(scan: PlanarScan, survey: Survey, stated: boolean): ErrorSource[] {
  if (!isSparse(scan)) return [];
  const held = withinBand(scan), rim = levelAt(survey, Math.min(period(scan, 0), period(scan, 1)) / 2);
  const weight = (u: number, v: number): number => {
    if (aliasSine(scan, u, v) >= 1) return 0;
    const shown = stated ? held(u, v) * Math.sqrt(rim / levelAt(survey, Math.hypot(u, v))) : Infinity;
    return Math.min(AMBIGUOUS_SHARE, shown || 0);
  };
  return [{ cause: "aliasing", beamed: true, waves: () => ({ readings: scan.readings, weight }) }];
}

/**
 * An array has evanescent copies of its beam. On a close plane they fold on to waves that propagate, and leave no
 * trace in the corners. The four nearest are taken to be, together, three times as strong as the beam at the antenna.
 */
function gratingLobes(scan: PlanarScan, { clearance }: Survey): ErrorSource[] {
  const sine = Math.max(Math.SQRT2, Math.min(period(scan, 0), period(scan, 1))), held = withinBand(scan);
  const share = 3 * Math.exp(-scan.k * clearance * decay(sine));
  const weight = (u: number, v: number): number => share * held(u, v);
  return share < NEGLIGIBLE
    ? []
    : [{ cause: "closeness", beamed: true, waves: () => ({ readings: scan.readings, weight }) }];
}

/** A point δ from its node turns a wave by k·δ·r̂, of which k·δz was corrected. */
function positions(scan: PlanarScan): ErrorSource[] {
  const held = withinBand(scan);
  return scan.offsets.flatMap((offsets, axis): ErrorSource[] => {
    if (offsets.every((offset) => Math.abs(offset) < NEGLIGIBLE)) return [];
    const weight = (u: number, v: number): number =>
      held(u, v) * [u, v, 1 - Math.sqrt(Math.max(0, 1 - u * u - v * v))][axis];
    return [{
      cause: "positions",
      beamed: true,
      waves: () => ({ readings: weighted(scan.readings, offsets), weight }),
    }];
  });
}

function gaps(scan: PlanarScan): ErrorSource[] {
  if (scan.gaps.every(({ cells }) => cells.length === 0)) return [];
  return [{ cause: "gaps", beamed: true, waves: () => ({ readings: scan.gaps.map(({ errors }) => errors) }) }];
}

function white({ lattice: { counts } }: PlanarScan, variances: number[], part: number, seed: number): Float64Array[] {
  const random = seededRandom(PARTS.length * seed + part);
  const [start, end] = [part, part + 1].map((own) => 2 * counts[0] * Math.round(counts[1] * own / PARTS.length));
  return variances.map((variance) => {
    const readings = new Float64Array(2 * counts[0] * counts[1]);
    for (let at = start; at < end; at++) readings[at] = Math.sqrt(6 * variance) * (random.uniform() - 0.5);
    return readings;
  });
}
