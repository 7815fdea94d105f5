/** Holds a cut against a mask. */
import { angleOn, type Cut, cutsInterpolator, directionOn, planeName } from "../../pattern/cuts.ts";
import { decibels } from "../../pattern/directivity.ts";
import type { Direction } from "../../pattern/field.ts";
import { amplitudeDb, type Figure } from "../../pattern/figures.ts";
import type { Interpolator } from "../../pattern/interpolate.ts";
import { powerOf } from "../../pattern/lattice.ts";
import { polarComponents } from "../../pattern/polarisation.ts";
import { inRegion } from "../../pattern/region.ts";
import { amplitudeRange, blindness } from "../blind.ts";
import { mapFigure } from "../catalogue.ts";
import { intervalOf, reaching } from "../errors.ts";
import { patternOf } from "../pattern.ts";
import type { Analysis } from "../result.ts";
import { piecesOf } from "./check.ts";
import { levelShift, plus } from "./level.ts";
import { type Clearance, clearance, marginOf } from "./margin.ts";
import type { Subject } from "./subjects.ts";
import type { Decision, Margin, Mask, MaskLine } from "./types.ts";

/** The level of one of a mask's components towards a direction, in dB of the field's units, if it is known. */
type LevelToward = (direction: Direction, component: Mask["component"]) => Figure | undefined;

/** The worst margin along the cut, or why there is none. */
export function maskMargin(subject: Subject, mask: Mask, decision: Decision): Margin | string {
  if (!subject.pattern) return "a mask needs one port, or the ports' sum";
  const result = subject as Analysis, known = result.cuts ? alongCuts(result, mask) : overSphere(result, mask);
  if (typeof known === "string") return known;

  const { at, spacing } = known, { coPolarisation, polarAxis } = result.figures, step = spacing / 8;
  const toward: LevelToward = (direction, component) => {
    const values = at(...direction);
    if (!values) return undefined;
    const parts = polarComponents({ angles: direction, values }, coPolarisation, polarAxis);
    const power = { total: powerOf(values), co: parts[0] ** 2 + parts[1] ** 2, cross: parts[2] ** 2 + parts[3] ** 2 };
    const range = amplitudeRange(result, direction, Math.sqrt(power[component]));
    if (range?.[1] === Infinity) return undefined;
    const interval = range?.map(amplitudeDb) as Figure["interval"];
    return { value: amplitudeDb(Math.sqrt(power[component])), interval, belowStray: false };
  };
  const offset = mask.unit === "dB" ? fromPeak(result, toward) : toDbi(result, mask);
  if (typeof offset === "string") return offset;

  const levelAt = (angle: number): Figure | undefined => {
    const own = toward(directionOn(mask.cut, angle), mask.component);
    const level = own && plus(own, offset);
    if (!level) return undefined;
    // Nothing is above the peak, whatever the rounding or the error.
    const capped = mask.unit === "dB" ? mapFigure(level, (db) => Math.min(0, db)) : level;
    return { ...capped, value: Math.max(capped.value, decibels(0)) };
  };
  const clearances = [...along(mask.lower, 1, levelAt, step), ...along(mask.upper, -1, levelAt, step)];
  const margin = clearances.some(Boolean) ? marginOf(result, clearances, decision) : undefined;
  if (margin && (margin.status === "fail" || clearances.every(Boolean))) return margin;
  return "the field is not known along all of the mask";
}

/** The field in any direction that is known, and the step of its points in degrees; or why it cannot be judged. */
type Known = { at: Interpolator; spacing: number } | string;

function overSphere(result: Analysis, { component }: Mask): Known {
  const parted = component !== "total" && result.levelsOf && result.figures.crossPolarDb.withheld;
  const lacking = blindness(result) ?? parted;
  if (lacking) return lacking;
  const { at, lattice } = patternOf(result);
  return { at, spacing: Math.min(lattice!.theta.step, lattice!.phi.step) };
}

/** A lone level along a cut is the co-polar one, and is the total too unless its file names its polarisation. */
function alongCuts({ cuts = [], unseen, levelsOf, notes }: Analysis, { cut, component }: Mask): Known {
  const holdsMask = ({ plane }: Cut): boolean =>
    [50, 130].every((angle) => angleOn(plane, directionOn(cut, angle)) !== undefined);
  const own = cuts.find(holdsMask);
  if (!own) {
    return `the file has no cut at ${planeName(cut)}, only at ${
      cuts.map(({ plane }) => planeName(plane)).join(" and ")
    }`;
  }
  if (own.peakDeg.withheld && own.beamwidth?.withheld === own.peakDeg.withheld) return own.peakDeg.withheld;

  if (component === "cross" && (unseen!.polarisation || levelsOf === "unnamed")) {
    return "only one polarisation was measured";
  }
  if (component !== "total" && notes?.cross_polar_db) return notes.cross_polar_db;
  if (component === "total" && unseen!.polarisation && levelsOf !== "unnamed") {
    return 'only one polarisation was measured; give the mask component = "co"';
  }
  const spacing = (own.angles.at(-1)! - own.angles[0]) / own.angles.length;
  return { at: cutsInterpolator([own, ...cuts]), spacing };
}

/** What turns the field's levels into dB from the peak; or why that is not known. */
function fromPeak({ figures: { peakTheta, peakPhi }, errorMap }: Analysis, toward: LevelToward): Figure | string {
  const withheld = peakTheta.withheld ?? peakPhi.withheld;
  const peak = withheld ? undefined : toward([peakTheta.value, peakPhi.value], "total");
  if (!peak) return withheld ?? "the peak's level is not known";

  // A beam that runs over the edge of a scan may peak beyond it.
  const known = errorMap?.known, turn = [intervalOf(peakPhi)[0], peakPhi.value, intervalOf(peakPhi)[1]];
  const beyond = known && intervalOf(peakTheta).some((theta) => turn.some((phi) => !inRegion(known, theta, phi)));
  const { interval } = beyond ? reaching(peak, Infinity) : peak;
  return { ...peak, value: -peak.value, interval: interval && [-interval[1], -interval[0]] };
}

/** What turns them into dBi; or why that is not known. */
function toDbi(result: Analysis, mask: Mask): Figure | string {
  const { scale, scaleInterval, calibration, figures } = result, shift = levelShift(mask, result);
  if (typeof shift === "string") return shift;
  if (!calibration && figures.directivityDbi.withheld) return figures.directivityDbi.withheld;
  // A calibration's own uncertainty is no part of a directivity.
  const spread = shift ?? { value: 0, interval: scaleInterval, belowStray: false };
  return plus({ value: 10 * Math.log10(scale), belowStray: false }, spread);
}

/** The clearance at close angles along each straight piece of a line, and at each dip between them. */
function* along(
  line: MaskLine | undefined,
  side: 1 | -1,
  levelAt: (angle: number) => Figure | undefined,
  step: number,
): Generator<Clearance | undefined> {
  for (const [[from, first], [to, last]] of piecesOf(line)) {
    const count = Math.ceil((to - from) / step);
    const at = (share: number): Clearance | undefined => {
      const angle = from + share * (to - from), level = levelAt(angle);
      return level && { ...clearance(level, first + share * (last - first), side)!, angle };
    };
    const samples = Array.from({ length: count + 1 }, (_, i) => at(i / count));
    const margin = (i: number): number => samples[i]?.margin ?? Infinity;
    yield* samples;
    for (let i = 0; i <= count; i++) {
      if (!(margin(i) < margin(i - 1) && margin(i) <= margin(i + 1))) continue;
      yield at(
        lowestBetween(Math.max(0, i - 1) / count, Math.min(count, i + 1) / count, (x) => at(x)?.margin ?? Infinity),
      );
    }
  }
}

/** Where a function with one dip is lowest, by thirds. */
function lowestBetween(start: number, end: number, height: (x: number) => number): number {
  for (let round = 0; round < 20; round++) {
    const third = (end - start) / 3;
    if (height(start + third) < height(end - third)) end -= third;
    else start += third;
  }
  return (start + end) / 2;
}
