/** Holds a cut against a mask. */
import { type Direction, wrapDegrees } from "../../pattern/field.ts";
import type { Figure } from "../../pattern/figures.ts";
import { powerOf } from "../../pattern/lattice.ts";
import { polarComponents } from "../../pattern/polarisation.ts";
import { mapFigure } from "../catalogue.ts";
import { levelOf } from "../levels.ts";
import { patternOf } from "../pattern.ts";
import type { Analysis } from "../result.ts";
import { type Clearance, clearance, marginOf } from "./margin.ts";
import type { Margin, Mask, MaskLine } from "./types.ts";

/** The least margin along the cut, or why there is none. */
export function maskMargin(subject: Partial<Analysis>, mask: Mask): Margin | string {
  if (!subject.pattern) return "a mask needs one port, or the ports' sum";
  const result = subject as Analysis, { at, lattice } = patternOf(result), { figures, gainDbi, error } = result;
  const peakDb = mask.unit === "dB" ? (gainDbi ?? figures.directivityDbi).value : 0;
  const scale = result.scale / 10 ** (peakDb / 10);
  const levelAt = (angle: number): Figure | undefined => {
    const direction = directionOn(mask.cut, angle), values = at(...direction);
    if (!values) return undefined;
    const parts = polarComponents({ angles: direction, values }, figures.coPolarisation, figures.polarAxis);
    const power = { total: powerOf(values), co: parts[0] ** 2 + parts[1] ** 2, cross: parts[2] ** 2 + parts[3] ** 2 };
    const level = levelOf(Math.sqrt(power[mask.component]), error, scale);
    // Nothing is above the peak, whatever the rounding or the error.
    return mask.unit === "dB" ? mapFigure(level, (db) => Math.min(0, db)) : level;
  };

  const step = Math.min(lattice!.theta.step, lattice!.phi.step) / 8;
  const clearances = [...along(mask.lower ?? [], 1, levelAt, step), ...along(mask.upper ?? [], -1, levelAt, step)];
  const known = clearances.filter((each) => each !== undefined);
  if (known.length < clearances.length && known.every(({ margin }) => margin >= 0)) {
    return "the field is not known along all of the mask";
  }
  return marginOf(result, known);
}

/** The direction at an angle along a cut. */
export function directionOn(cut: Mask["cut"], angle: number): Direction {
  if ("theta" in cut) return [cut.theta, wrapDegrees(angle)];
  return [Math.abs(angle), wrapDegrees(cut.phi + (angle < 0 ? 180 : 0))];
}

/** The clearance at close angles along each straight piece of a line, and at each dip between them. */
function* along(
  line: MaskLine,
  side: 1 | -1,
  levelAt: (angle: number) => Figure | undefined,
  step: number,
): Generator<Clearance | undefined> {
  for (const [piece, [to, last]] of line.slice(1).entries()) {
    const [from, first] = line[piece], count = Math.ceil((to - from) / step);
    if (count === 0) continue;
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
