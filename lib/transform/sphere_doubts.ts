/** What a sphere's readings could hide, beside the error that they show, and what to say of each. */
import { ETA } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { inner } from "../common/vector.ts";
import { measuredRegion, outsideName, unseenBeyond } from "../pattern/extent.ts";
import { detectGrid, sphereGrid } from "../pattern/grid.ts";
import type { Unseen } from "../pattern/radiator.ts";
import type { Expansion } from "../waves/expansion.ts";
import { addRandom, type Modes, modesField, powerByDegree } from "../waves/modes.ts";
import { type RingError, unseenOrders } from "../waves/orders.ts";
import type { SolveOptions } from "../waves/transform.ts";
import type { ErrorCause } from "./estimate.ts";
import type { Leftover } from "./rings/report.ts";

/** All the error of a spherical transform. */
export interface Doubts {
  /** Draws of the waves' error, or of one cause's part. */
  errors(cause?: string): Modes[];
  /** What orders in φ that were not measured may add to the far field. */
  ringError?: RingError;
  /** The size of each is its ∫|error|² dΩ. */
  causes: ErrorCause[];
  unseen?: Unseen;
}

/** A range's noise and echoes seldom leave a residual above this, which is −26 dB. */
const MORE_THAN_NOISE = 0.05;

/** With this much error from the last degrees, the spectrum has not begun to fall, and nothing bounds what follows. */
const UNRESOLVED = 0.25;

const TOO_SPARSE = "too sparse for this antenna: take smaller steps, or fit a model of the platform.";

export function doubtsOf(expansion: Expansion, options: SolveOptions, fault?: Leftover): Doubts {
  const { modes, samples, residual, causes, limitedByScan } = expansion, { floor, unmeasured } = options;
  const power = inner(modes.coefficients, modes.coefficients);
  const beyond = measuredRegion(samples, floor ? 90 : 180);
  const ringError = unmeasured ? undefined : ordersError(expansion);

  const unresolved = limitedByScan && causes.noise + causes.tail > UNRESOLVED ** 2 * power &&
    !(beyond && unmeasured);
  const polarisation = samples.positionOf.length < 1.5 * samples.positions.length / 3;
  const unseen: Unseen = {
    ...!unmeasured && beyond && unseenBeyond(beyond, floor),
    ...!unmeasured && polarisation && { polarisation },
    ...unresolved && { detail: `The scan is too noisy, or ${TOO_SPARSE}` },
  };

  const noiseAdvice = limitedByScan && residual > MORE_THAN_NOISE
    ? `Much of the field fits no wave that the steps hold. Unless the readings are that noisy, the scan is ${TOO_SPARSE}`
    : "Most of it is noise, or what no antenna could radiate: echoes, drift or unequal probes.";
  const tailAdvice = beyond && unmeasured
    ? "The field is not near zero where the scan ends, as the option `unmeasured` states; or the steps are too coarse."
    : limitedByScan
    ? "The field has not died away at the highest degree that the steps hold. Unless that is the range's echoes, the " +
      `scan is ${TOO_SPARSE}`
    : `Most of it lies beyond degree ${modes.degree}. Raise the degree or the minimum radius, or give neither.`;
  const ordersAdvice =
    "The steps in φ are too sparse for an antenna of the size that those in θ show, and could hide " +
    `orders above ${modes.order}. Take smaller steps in φ, or state that there are none: give the option \`unmeasured\` as zero.`;
  return {
    errors(cause?: string): Modes[] {
      const own = expansion.errorsOf(cause);
      return fault && (cause ?? fault.name) === fault.name ? withFault(own, modes, fault.size) : own;
    },
    ringError,
    causes: [
      { name: "noise", advice: noiseAdvice, size: causes.noise },
      { name: "gaps", advice: gapAdvice(unseen, floor), size: causes.gaps },
      { name: "truncation", advice: tailAdvice, size: causes.tail },
      { name: "aliasing", advice: ordersAdvice, size: ringError ? overSphere(ringError) : 0 },
      ...fault ? [{ ...fault, size: power * fault.size ** 2 }] : [],
    ],
    unseen: Object.keys(unseen).length > 0 ? unseen : undefined,
  };
}

function gapAdvice({ beyond, polarisation }: Unseen, floor?: boolean): string {
  if (polarisation) {
    return "Most of it is the polarisation that was not measured. Measure it or, if it is known to be absent, give " +
      "the option `unmeasured` as zero.";
  }
  const where = beyond ? outsideName(beyond, floor ? 90 : 180) : "gaps in the scan";
  return `Most of it comes from ${where}. Measure there, or judge a region that the scan covers.`;
}

/** What the orders could hide beyond what their own fall already shows. */
function ordersError({ modes, samples, causes }: Expansion): RingError | undefined {
  if (modes.order >= modes.degree) return undefined;
  const columns = detectGrid(samples)?.phis.length ?? 2 * modes.order + 1;
  const far = modesField(modes, sphereGrid([180 / Math.ceil(1.25 * modes.degree + 4), 180 / (modes.order + 1)]));
  const could = unseenOrders(far, columns), rest = could ? 1 - causes.tail / overSphere(could) : 0;
  return rest > 0 ? (theta) => Math.sqrt(rest) * could!(theta) : undefined;
}

/** ∫ error² dΩ. */
function overSphere(ringError: RingError): number {
  const rings = 90;
  let sum = 0;
  for (let ring = 0; ring < rings; ring++) sum += ringError(Math.acos(1 - (2 * ring + 1) / rings) * 180 / Math.PI) ** 2;
  return 4 * Math.PI * sum / rings;
}

/** The draws with a fault of this relative size that may lie anywhere, as an echo does, up to two degrees beyond the antenna's own. */
function withFault(errors: Modes[], modes: Modes, size: number): Modes[] {
  const random = seededRandom(4), variances = new Float64Array(errors[0].degree + 1);
  powerByDegree(modes).forEach((power, degree) => {
    for (let n = degree; n <= degree + 2; n++) variances[n] += 2 * ETA * power * size ** 2 / (3 * (4 * n + 2));
  });
  for (const error of errors) addRandom(error, variances, random);
  return errors;
}
