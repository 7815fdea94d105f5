import { wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { dot, scale, type Vector, vectorAt } from "../common/vector.ts";
import { decibels, intensities, squareNorm } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import { commonRadius, sphereGrid } from "../pattern/grid.ts";
import { cellAreas, scanPlane } from "../pattern/weights.ts";
import { withinCone } from "../pattern/select.ts";
import { type Modes, modesField, powerByDegree } from "../waves/modes.ts";
import { type SphericalWaveOptions, sphericalWaves } from "../waves/transform.ts";

/** What turns a far field, in the units of one range's readings, into realised gain. */
export interface GainCalibration {
  /** The gain, as a ratio, is `scale`·|F|². */
  scale: number;
}

/** An antenna's gain by substitution. Both figures include its mismatch. */
export interface Gain {
  /** The peak realised gain. */
  gainDbi: number;
  /** Radiated over incident power: realised gain over directivity. */
  efficiency: number;
}

/** A degree with less than this many times the weakest one's power in each mode holds only noise. */
const NOISE_MARGIN = 5;

/**
 * Calibrates a range from its scan of an antenna whose peak realised gain is known. The scan must have the source
 * power, receiver and probe of the antenna under test. On a plane, the standard must face along the normal.
 */
export async function calibrateGain(
  standardScan: Field,
  standardGainDbi: number,
  options: SphericalWaveOptions = {},
): Promise<GainCalibration> {
  const { file, zone, frequency } = standardScan;
  if (!Number.isFinite(standardGainDbi)) {
    throw new InputError(`A gain of ${standardGainDbi} dBi cannot be used.`, {
      remedy: "Give the standard's gain in dBi.",
    });
  }
  if (zone === "unstated") {
    throw new InputError("The scan of the gain standard has no radius.", {
      file,
      remedy: "Give it with --scan-radius.",
    });
  }
  const plane = zone === "near" && frequency ? scanPlane(standardScan) : undefined;
  const onWarning = (message: string): void => options.onWarning?.(`Gain standard: ${message}`);
  const peak = plane
    ? broadsideIntensity(withinCone(standardScan, options.thetaMax), plane.normal, wavenumber(frequency!))
    : peakIntensity(await sphericalWaves(standardScan, { ...options, onWarning }), standardScan);
  if (!(peak > 0)) {
    throw new InputError("The scan of the gain standard is zero everywhere.", {
      file,
      remedy: "Check that it holds the readings.",
    });
  }
  return { scale: 10 ** (standardGainDbi / 10) / peak };
}

/** The peak gain among a far field's directions, and the efficiency, for which they must cover the sphere. */
export function realisedGain(farField: Field, { scale }: GainCalibration): Gain {
  return {
    gainDbi: decibels(scale * largestIntensity(farField)),
    efficiency: scale * squareNorm(farField) / (4 * Math.PI),
  };
}

function largestIntensity(field: Field): number {
  return intensities(field).reduce((a, b) => Math.max(a, b), 0);
}

/** The largest |F|², without the degrees that hold only noise: a maximum over many directions would pick it up. */
function peakIntensity(modes: Modes, scan: Field): number {
  const powers = powerByDegree(modes), densities = powers.map((power, n) => power / (2 * n + 1));
  // Beyond kr of the scan the transform damps the noise, so its floor shows only below that.
  const size = scan.zone === "near" ? wavenumber(scan.frequency!) * (commonRadius(scan, 1) ?? Infinity) : Infinity;
  const floor = Math.min(...densities.subarray(1, Math.max(2, size))), total = powers.reduce((a, b) => a + b);
  let degree = modes.degree;
  for (let dropped = powers[degree]; degree > 1; dropped += powers[--degree]) {
    if (densities[degree] > NOISE_MARGIN * floor || dropped > total / 100) break;
  }
  const coefficients = modes.coefficients.subarray(0, 4 * degree * (degree + 2));
  const kept = { ...modes, degree, order: Math.min(degree, modes.order), coefficients };
  return largestIntensity(modesField(kept, sphereGrid(degree > 20 ? 0.5 : 1)));
}

/** |F|² along a plane's normal, where F = jk/2π·∫E dA and a probe needs no correction. */
function broadsideIntensity(scan: Field, normal: Vector, k: number): number {
  const areas = cellAreas(scan), sums = new Float64Array(6), first = vectorAt(scan.positions, 0);
  const outward = scale(normal, Math.sign(dot(normal, first)));
  scan.positionOf.forEach((position, reading) => {
    const phase = k * dot(outward, vectorAt(scan.positions, position)), [re, im] = scan.values.subarray(2 * reading);
    vectorAt(scan.polarisations, reading).forEach((part, axis) => {
      sums[2 * axis] += areas[position] * part * (re * Math.cos(phase) - im * Math.sin(phase));
      sums[2 * axis + 1] += areas[position] * part * (re * Math.sin(phase) + im * Math.cos(phase));
    });
  });
  return (k / (2 * Math.PI) * Math.hypot(...sums)) ** 2;
}
