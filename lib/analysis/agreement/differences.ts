/** How one data sheet differs from another, against what their uncertainties allow. */
import { DEGREE } from "../../common/constants.ts";
import { dot, type Vector } from "../../common/vector.ts";
import { sphericalFrame } from "../../pattern/field.ts";
import { inRegion, type Region } from "../../pattern/region.ts";
import { figureNamed } from "../catalogue.ts";
import { AS_READ, BEAM_PLANE, reaches, type Sheet, type SheetPattern } from "./sheet.ts";

/** One figure of a measurement, against the reference's. */
export interface Difference {
  /** The figure's name in a specification, or "pattern_levels" or "pattern_field". */
  key: string;
  /** The same in words. */
  label: string;
  /** Of all the numbers below. Empty for a ratio. */
  unit: string;
  /** The measurement's own. A pattern has none. */
  value?: number;
  /** The reference's. */
  reference?: number;
  /** The first less the second. Of a pattern: the RMS difference over the RMS field, less one factor. */
  difference: number;
  /** The two expanded uncertainties in quadrature. Absent if neither is known, and infinite if one is open. */
  uncertainty?: number;
  /** The normalised error Eₙ of ISO/IEC 17043: |difference| / uncertainty. Absent if that is absent or infinite. */
  ratio?: number;
}

/** A level this far from 0 dB is rounding error: the pattern has no such lobe or component. */
const VOID_DB = 200;

/** Numbers that agree to this share are the same, whatever rounding or a report's storage did to them. */
const ROUNDING = 1e-4;

/** The figures that are taken at the peak, or round it. */
const OF_THE_BEAM = /^(beamwidth|front_to_back|cross_polar|axial_ratio|phase|group_delay)/;

/** In degrees. Peaks that lie further apart are those of two lobes, and planes that do are not the same. */
const APART = 20;

export function differencesOf(own: Sheet, reference: Sheet, region?: Region): Difference[] {
  const peaks = [own, reference].map(peakOf), isOneLobe = !(dot(peaks[0], peaks[1]) < Math.cos(APART * DEGREE));
  const ownFigures = inPlanesOf(reference, own);
  const figures = Object.keys(reference.figures).filter((key) => key !== BEAM_PLANE).flatMap((key): Difference[] => {
    const { label, unit } = key === AS_READ.key ? AS_READ : figureNamed(key);
    const [a, b] = [ownFigures[key], reference.figures[key]];
    if (!a || !b || (unit.startsWith("dB") && Math.max(Math.abs(a.value), Math.abs(b.value)) >= VOID_DB)) return [];

    // At a pole, or round an omnidirectional pattern, the peak has no φ.
    if (key === "peak_phi_deg" && [a, b].some(({ interval: [low, high] = [0, 0] }) => high - low > 359.9)) return [];

    const turns = key === "peak_phi_deg" ? Math.round((a.value - b.value) / 360) : 0;
    const difference = a.value - b.value - 360 * turns, lower = difference > 0 ? 0 : 1;
    // An interval need not be even, so each figure's reach towards the other counts.
    const towards = [a.interval && a.interval[lower] - a.value, b.interval && b.interval[1 - lower] - b.value];
    const judged = against(
      difference,
      isOneLobe || !OF_THE_BEAM.test(key) ? towards : [],
      ROUNDING * Math.abs(b.value),
    );
    return [{ key, label, unit, value: a.value, reference: b.value, ...judged }];
  });
  const patterns = own.pattern && reference.pattern
    ? patternDifferences(own.pattern(), reference.pattern(), region)
    : [];
  return [...patterns, ...figures];
}

function peakOf({ figures }: Sheet): Vector {
  return sphericalFrame(figures.peak_theta_deg?.value, figures.peak_phi_deg?.value ?? 0)[0];
}

/**
 * A sheet's figures, with its beamwidths in the reference's planes. Near a pole, the least tilt of a beam decides which
 * way θ runs through it, so the two widths may have changed places, or lie in other planes altogether.
 */
function inPlanesOf(reference: Sheet, own: Sheet): Sheet["figures"] {
  if (!(Math.abs(peakOf(reference)[2]) > Math.cos(APART * DEGREE))) return own.figures;
  const { beamwidth_theta_deg: first, beamwidth_phi_deg: second, ...rest } = own.figures;
  const turn = (own.figures[BEAM_PLANE]?.value - reference.figures[BEAM_PLANE]?.value) * DEGREE;
  if (!(Math.abs(Math.sin(turn)) > Math.sin(APART * DEGREE))) return own.figures;

  const isCrossed = Math.abs(Math.cos(turn)) < Math.sin(APART * DEGREE);
  return isCrossed ? { ...rest, beamwidth_theta_deg: second, beamwidth_phi_deg: first } : rest;
}

/** One that states no uncertainty counts as exact, as a simulation is taken to be. */
function against(
  difference: number,
  expanded: (number | undefined)[],
  least: number,
): Pick<Difference, "difference" | "uncertainty" | "ratio"> {
  const known = expanded.filter((each) => each !== undefined);
  if (known.length === 0) return { difference };
  const uncertainty = Math.hypot(...known, least);
  return {
    difference,
    uncertainty,
    ratio: uncertainty < Infinity ? Math.abs(difference) / uncertainty || 0 : undefined,
  };
}

/**
 * Over the directions that both reach, with the correlation ρ = |⟨a, b⟩| / (‖a‖·‖b‖), the difference that the best
 * factor leaves is √(1 − ρ²). That of the levels is of |a| and |b|, which a shift of the mount does not change.
 */
function patternDifferences(own: SheetPattern, reference: SheetPattern, region?: Region): Difference[] {
  const { angles, onCuts } = own.onCuts && !reference.onCuts ? own : reference;
  let area = 0, powerA = 0, powerB = 0, levels = 0, re = 0, im = 0;
  for (let i = 0; i < angles.length; i += 2) {
    const theta = angles[i], phi = angles[i + 1];
    if (!reaches(own, theta, phi) || !reaches(reference, theta, phi) || (region && !inRegion(region, theta, phi))) {
      continue;
    }
    const a = own.at(theta, phi), b = reference.at(theta, phi);
    if (!a || !b) continue;

    const weight = onCuts ? 1 : Math.sin(theta * DEGREE), sizeA = Math.hypot(...a), sizeB = Math.hypot(...b);
    area += weight;
    powerA += weight * sizeA ** 2;
    powerB += weight * sizeB ** 2;
    levels += weight * sizeA * sizeB;
    re += weight * (a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]);
    im += weight * (a[0] * b[1] - a[1] * b[0] + a[2] * b[3] - a[3] * b[2]);
  }
  if (!(powerA * powerB > 0)) return [];

  const expanded = [[own.error, powerA], [reference.error, powerB]]
    .map(([error, power]) => error === undefined ? undefined : 2 * error / Math.sqrt(power! / area));
  const entry = (key: string, label: string, product: number): Difference => {
    const difference = Math.sqrt(Math.max(0, 1 - product ** 2 / (powerA * powerB)));
    return { key, label, unit: "", ...against(difference, expanded, ROUNDING) };
  };
  const isPhased = [own, reference].every(({ unseen, onCuts }) => !unseen?.phase && !onCuts);
  return [
    entry("pattern_levels", "Pattern, in level", levels),
    ...isPhased ? [entry("pattern_field", "Pattern, with phase", Math.hypot(re, im))] : [],
  ];
}
