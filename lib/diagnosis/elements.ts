/** The excitation of each element of an array, and those that stand out. */
import { DEGREE, wavelength, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { distance, dot, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { pointText, rounded } from "../common/wording.ts";
import type { Reconstruction } from "../fit/result.ts";
import type { ElementSite } from "../formats/positions.ts";
import { meanPoint } from "../geometry/foot.ts";
import { boundsOf } from "../geometry/mesh.ts";
import type { Model } from "../geometry/model.ts";
import { evenDirections } from "../pattern/directions.ts";
import { decibels } from "../pattern/directivity.ts";
import { separate } from "../source/separate.ts";
import { fitExcitation } from "./excitation.ts";

/** One element, against the median of the live ones. */
export interface ElementExcitation extends Required<ElementSite> {
  /** Relative to the median level of the live elements. */
  levelDb: number;
  /** From −180 to 180, relative to the median phase of the live elements. */
  phaseDeg: number;
  /** The same, relative to the plane phase front that suits the array best, so that steering does not count. */
  phaseErrorDeg: number;
  /** How it stands out, if it does. */
  flag?: "dead" | "level" | "phase" | "level and phase";
}

/** An array's elements. */
export interface ArrayExcitation {
  /** In the order given. */
  elements: ElementExcitation[];
  /** What elements of one pattern at these positions leave of the readings, relatively. It includes the noise. */
  misfit: number;
}

/** Under this level an element is dead, and its phase means nothing. */
const DEAD_DB = -15;

/** An element stands out beyond these, if it is also beyond `SPREADS` median deviations, as a taper's are not. */
const LEAST = { levelDb: 1.5, phaseDeg: 15 }, SPREADS = 5;

/** Shares of the readings that are left unexplained. More than the `most` could pass for the least fault that is flagged. */
const MISFIT = { notable: 0.05, most: 0.18 };

/** In wavelengths: elements closer than this cannot be told apart. */
const CLOSEST = 0.1;

/** Refuses elements that are not in the model's boxes, or that coincide. `file` names them in messages. */
export function checkElements(sites: readonly ElementSite[], { boxes, frequency }: Model, file?: string): void {
  if (sites.length < 2) {
    throw new InputError("An array needs two elements or more.", { file, remedy: "List them all." });
  }
  const lambda = wavelength(frequency), bounds = boxes.map(({ mesh }) => boundsOf(mesh.vertices));
  sites.forEach(({ position }, i) => {
    const slack = CLOSEST * lambda;
    if (!bounds.some(({ min, max }) => position.every((x, axis) => x >= min[axis] - slack && x <= max[axis] + slack))) {
      throw new InputError(`Element ${i + 1}, at ${pointText(position)} m, is outside the box.`, {
        file,
        remedy: `Give positions in the model's frame, where the box reaches from ${pointText(bounds[0].min)} to ` +
          `${pointText(bounds[0].max)} m.`,
      });
    }
    const twin = sites.findIndex((other) => distance(other.position, position) < slack);
    if (twin === i) return;
    throw new InputError(`Elements ${twin + 1} and ${i + 1} are under ${CLOSEST} wavelengths apart.`, {
      file,
      remedy: "List each element once, and check the unit.",
    });
  });
}

/**
 * The excitation of each element of an array, which is in the fit's box. The elements must be alike and face one way;
 * their pattern need not be known.
 *
 * @param fit From `reconstruct`.
 * @param sites The elements' positions, in metres in the model's frame.
 * @param run `onWarning` hears if such elements explain the readings only roughly. If they do not, they are refused.
 * @returns Levels in dB and phases in degrees, relative to the median live element.
 * @example
 * ```ts
 * import { elementsOf, loadBasis, readElements, readSamples, reconstruct } from "nearfar";
 *
 * const basis = await loadBasis("x.basis");
 * const fit = await reconstruct(basis, await readSamples("scan.csv", { basis }));
 * const { elements } = await elementsOf(fit, await readElements("elements.csv"));
 * for (const { name, levelDb, phaseDeg, flag } of elements) console.log(name, levelDb, phaseDeg, flag);
 * ```
 */
export async function elementsOf(
  fit: Reconstruction,
  sites: readonly ElementSite[],
  run: RunOptions = {},
): Promise<ArrayExcitation> {
  checkElements(sites, fit.basis.model);
  const separation = await separate(fit, run), positions = sites.map(({ position }) => position);
  checkpoint(run, "The elements", 0);
  const { amounts, misfit } = await fitExcitation(separation, positions);
  checkMisfit(misfit, fit.residual, run);

  const values = sites.map((_, n) => amounts.get(n, 0));
  const sizes = values.map(([re, im]) => Math.hypot(re, im)), middle = liveMedian(sizes);
  const levelsDb = sizes.map((size) => decibels((size / middle) ** 2)), live = levelsDb.map((level) => level > DEAD_DB);
  const phases = fromMedian(values.map(([re, im]) => Math.atan2(im, re) / DEGREE), live);
  const errors = fromFront(phases, live, positions, wavenumber(fit.basis.model.frequency));
  const beyond = (deviations: number[], least: number): boolean[] => {
    const limit = Math.max(least, SPREADS * median(deviations.filter((_, n) => live[n]).map(Math.abs)));
    return deviations.map((deviation) => Math.abs(deviation) > limit);
  };
  const offLevel = beyond(levelsDb, LEAST.levelDb), offPhase = beyond(errors, LEAST.phaseDeg);
  const elements = sites.map(({ position, name }, n): ElementExcitation => {
    const off = offLevel[n] ? offPhase[n] ? "level and phase" : "level" : offPhase[n] ? "phase" : undefined;
    const flag = live[n] ? off : "dead";
    return {
      name: name ?? String(n + 1),
      position,
      levelDb: levelsDb[n],
      phaseDeg: phases[n],
      phaseErrorDeg: errors[n],
      flag,
    };
  });
  return { elements, misfit };
}

function checkMisfit(misfit: number, residual: number, { onWarning }: RunOptions): void {
  if (misfit <= Math.max(MISFIT.notable, 2 * residual)) return;
  const problem = `Like elements at these positions leave ${rounded(misfit, 2)} of the readings unexplained`;
  const remedy = "Check that every element is listed, at its own position, and that all face one way.";
  if (misfit > MISFIT.most) throw new InputError(`${problem}, so their excitations cannot be told.`, { remedy });
  onWarning?.(`${problem}, so their excitations are about that far out. ${remedy}`);
}

/** The median size of the live elements. They are gathered from the strongest down, so that most may be dead. */
function liveMedian(sizes: number[]): number {
  for (let middle = Math.max(...sizes);;) {
    const next = median(sizes.filter((size) => decibels((size / middle) ** 2) > DEAD_DB));
    if (!(next < middle)) return middle;
    middle = next;
  }
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function wrapped(angle: number): number {
  return angle - 360 * Math.round(angle / 360);
}

/** The sum of unit phasors at the live elements' angles, in degrees. */
function resultant(angles: number[], live: boolean[]): { size: number; angle: number } {
  const [re, im] = [Math.cos, Math.sin].map((part) =>
    angles.reduce((sum, angle, n) => live[n] ? sum + part(angle * DEGREE) : sum, 0)
  );
  return { size: Math.hypot(re, im), angle: Math.atan2(im, re) / DEGREE };
}

/** Angles less the median of the live ones, which is taken about their mean so that none wraps. */
function fromMedian(angles: number[], live: boolean[]): number[] {
  const mean = resultant(angles, live).angle, turned = angles.map((angle) => wrapped(angle - mean));
  const middle = median(turned.filter((_, n) => live[n]));
  return turned.map((angle) => wrapped(angle - middle));
}

/** Phases less those of the plane wave that leaves the least sum of their absolute errors, which one fault cannot tilt. */
function fromFront(phases: number[], live: boolean[], positions: Vector[], k: number): number[] {
  const centre = meanPoint(positions), arms = positions.map((position) => subtract(position, centre));
  const towards = (u: Vector): number[] => phases.map((phase, n) => phase + k * dot(u, arms[n]) / DEGREE);
  const size = k * Math.max(...arms.map((arm) => Math.hypot(...arm)));
  const count = Math.ceil(Math.max(2000, 20 * size ** 2)), { positions: directions } = evenDirections(count);
  const strengths = Array.from({ length: count }, (_, i) => resultant(towards(vectorAt(directions, i)), live).size);
  let best = vectorAt(directions, strengths.reduce((top, strength, i) => strength > strengths[top] ? i : top, 0));

  const cost = (u: Vector): number =>
    fromMedian(towards(u), live).reduce((sum, error, n) => live[n] ? sum + Math.abs(error) : sum, 0);
  for (let step = 0.3 / size; step > 0.002 / size;) {
    const from = best,
      trials = Array.from(
        { length: 27 },
        (_, i): Vector => vectorAt(from.map((x, axis) => x + step * (Math.floor(i / 3 ** axis) % 3 - 1)), 0),
      );
    best = trials.reduce((a, b) => cost(b) < cost(a) - 1e-6 ? b : a, from);
    if (best === from) step /= 2;
  }
  return fromMedian(towards(best), live);
}
