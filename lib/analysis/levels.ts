/** The figures of one pattern that are levels in dBi over many directions, with their intervals. */
import { type DensePattern, patternOver } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { powerAt } from "../pattern/features.ts";
import { amplitudeDb, type Figure, fromLevel } from "../pattern/figures.ts";
import type { Region } from "../pattern/region.ts";
import { type ErrorsAt, type PowerError, powerError, rmsError, widened, withError } from "./errors.ts";
import { exceededPowers, regionPower, solidAngleOf, withinRows } from "./region.ts";
import type { Analysis } from "./result.ts";

/** What turns a pattern's amplitudes into levels. */
export interface Scale {
  /** From |F|² to a ratio to isotropic. */
  scale: number;
  /** Without a calibration the scale comes from the total power, and shares its error. */
  calibrated: boolean;
  whole: Promise<PowerError | undefined>;
}

/** A region, and the pattern on cells that cover as much of it as the pattern's rows reach. */
export interface Patch {
  asked: Region;
  reached: Region;
  pattern: DensePattern;
}

/** The patch of a region, if the pattern has a field anywhere in it. */
export function patchOf(pattern: DensePattern, asked: Region): Patch | undefined {
  const reached = withinRows(pattern, asked), over = reached && patternOver(pattern, reached);
  return over && over.powers.some((power) => power >= 0) ? { asked, reached, pattern: over } : undefined;
}

/** An amplitude, whose RMS error may be known, as a level in dBi. */
export function levelOf(amplitude: number, error: number | undefined, scale: number): Figure {
  return fromLevel(Math.max(amplitude * Math.sqrt(scale), 1e-15), error && error * Math.sqrt(scale), amplitudeDb);
}

/** The coverage curve over all the directions that are judged. `peak` is the greatest |F|². */
export async function wholeCoverage(pattern: DensePattern, peak: number, scaling: Scale): Promise<Figure[]> {
  const whole = await scaling.whole, powers = exceededPowers(powerAt(pattern), withinRows(pattern)!, peak);
  return powers.map((power) => scaled(power, whole?.rms, scaling, whole));
}

/** The figures and the coverage curve of a region. `total` is ∫|F|² dΩ over all directions. */
export async function regionLevels(
  { asked, reached, pattern }: Patch,
  { total, floor }: { total: number; floor?: boolean },
  scaling: Scale,
  errorsAt: ErrorsAt,
): Promise<Pick<Analysis, "region" | "coverage">> {
  const power = powerAt(pattern), { integral, solidAngle, least, greatest } = regionPower(pattern, power, reached)!;
  const [whole, own, atLeast, atGreatest] = await Promise.all([
    scaling.whole,
    powerError(pattern, errorsAt),
    errorsAt([least.direction]),
    errorsAt([greatest.direction]),
  ]);
  const shareErrors = whole && own?.relative.map((error, draw) => error - whole.relative[draw]);
  const mean = withError(decibels(scaling.scale * integral / solidAngle), undefined);
  const region = {
    region: asked,
    known: Math.min(1, solidAngle / solidAngleOf(floor ? reached : asked)),
    powerShareDb: widened(withError(decibels(integral / total), undefined), shareErrors),
    meanDbi: widened(mean, scaling.calibrated ? own?.relative : shareErrors),
    minDbi: scaled(least.height, atLeast && rmsError(atLeast), scaling, whole),
    maxDbi: scaled(greatest.height, atGreatest && rmsError(atGreatest), scaling, whole),
  };
  const powers = exceededPowers(power, reached, greatest.height, least.height);
  return { region, coverage: powers.map((level) => scaled(level, own?.rms, scaling, whole)) };
}

function scaled(power: number, error: number | undefined, { scale, calibrated }: Scale, whole?: PowerError): Figure {
  return widened(levelOf(Math.sqrt(power), error, scale), calibrated ? undefined : whole?.relative);
}
