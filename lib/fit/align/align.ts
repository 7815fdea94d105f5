/**
 * The rigid motion between the model's frame and the range's, found from the samples.
 *
 * The platform is never solved again: the samples move the other way. The fit has local optima about a wavelength
 * apart, so a coarse search over all shifts chooses a few starts, and Gauss-Newton climbs from each.
 */
import type { Basis } from "../../basis/basis.ts";
import type { ResponseOptions } from "../../basis/response.ts";
import { DEGREE, wavelength, wavenumber } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import { checkpoint } from "../../common/run.ts";
import { add, distance, norm, scale, type Vector, vectorAt } from "../../common/vector.ts";
import { pointText, rounded } from "../../common/wording.ts";
import { boxBounds, modelRadius } from "../../geometry/clearance.ts";
import type { Dipole, Model } from "../../geometry/model.ts";
import { AT_REST, type Motion } from "../../geometry/motion.ts";
import { factorLu } from "../../linalg/factor.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Field } from "../../pattern/field.ts";
import {
  fitInPose,
  normalEquations,
  patchedModes,
  type PoseProblem,
  poseProblem,
  shiftMisfits,
  thinned,
  withoutBadReadings,
} from "./pose.ts";
import type { Posterior } from "../../inference/posterior.ts";
import { precisionsOf } from "../../inference/prior.ts";
import type { Alignment } from "../result.ts";
import { usableSamples } from "../../measurement/samples.ts";

/** A measurement at one frequency, with its basis and its probe. */
export interface Scan {
  basis: Basis;
  samples: Field;
  probe?: Dipole[];
}

/** A pose, and the fit of every scan in it. */
interface Trial {
  motion: Motion;
  fits: Posterior[];
  evidence: number;
}

/** The search covers this many wavelengths and degrees either way. Climbing may go half as far again. */
const REACH = { wavelengths: 2, degrees: 5 };
const OVERREACH = 1.5;
/** A pose this far out, in reaches, is still in an optimum that the search tried. */
const EDGE = 1.1;
/** The share of the readings that a pose may leave. A false optimum leaves most of them. */
const MOST_RESIDUAL = { within: 0.5, beyond: 0.1 };
const STARTS = 3;
const MOST_STEPS = 25;
/** The positions that choose among the optima, and those that find the best one exactly. */
const POSITIONS = { search: 450, climb: 1300 };

/** One motion for all the scans, which may be at different frequencies. */
export async function alignSamples(
  scans: Scan[],
  options: { thetaMax?: number } & Omit<ResponseOptions, "probe"> = {},
): Promise<Alignment> {
  if (scans.length === 0) throw new InputError("There is no scan to align.", { remedy: "Give at least one." });
  const levels = scans.find(({ samples }) => samples.phaseGroups)?.samples;
  if (levels) {
    throw new InputError("The wide search for the pose needs readings with their phase.", {
      file: levels.file,
      remedy:
        "Leave out the option `align`, and put the model in its place in the case file. A fit finds a small error of pose by itself.",
    });
  }
  const { thetaMax, signal, backend } = options,
    progress = (done: number): void => checkpoint(options, "Aligning", done);
  let problems: PoseProblem[] = [];
  for (const { basis, samples, probe } of scans.toSorted((a, b) => a.basis.model.frequency - b.basis.model.frequency)) {
    progress(0.1 * problems.length / scans.length);
    problems.push(await poseProblem(basis, usableSamples(basis, samples, { thetaMax }), { probe, signal, backend }));
  }
  // The ends and the middle of a band are enough to tell the optima apart.
  const scouts = [...new Set([0, problems.length >> 1, problems.length - 1])].map((i) =>
    thinned(problems[i], POSITIONS.search)
  );
  const starts = await search(scouts, (done) => progress(0.1 + 0.3 * done)), climbed: Trial[] = [];
  for (const motion of starts) {
    progress(0.4 + 0.35 * climbed.length / starts.length);
    climbed.push(
      await climb(scouts, motion, { steps: 3, rival: Math.max(...climbed.map(({ evidence }) => evidence)) }),
    );
  }
  const { motion: start } = climbed.reduce((a, b) => b.evidence > a.evidence ? b : a), cleaned = [];
  for (const problem of problems) {
    const modes = await patchedModes(thinned(problem, POSITIONS.search), start);
    cleaned.push(await withoutBadReadings({ ...thinned(problem, POSITIONS.climb), modes }, start));
  }
  problems = cleaned;
  const best = await climb(problems, start, {
    steps: MOST_STEPS,
    progress: (steps) => progress(1 - 0.25 * 0.8 ** steps),
  });
  progress(1);
  await checkFound(best, problems);
  return best.motion;
}

/**
 * Refuses a pose that was not found. Beyond the search no rival was tried, so a pose there must be an optimum that
 * explains the readings well. If the true pose is far beyond, the best within explains little of them.
 */
async function checkFound({ motion, fits }: Trial, problems: PoseProblem[]): Promise<void> {
  const furthest = Math.max(...inReaches(motion, problems).map(Math.abs));
  const residual = Math.min(...await Promise.all(fits.map(residualOf)));
  const beyond = furthest > EDGE;
  if (furthest < 0.95 * OVERREACH && residual < (beyond ? MOST_RESIDUAL.beyond : MOST_RESIDUAL.within)) return;

  const search = `its search of ±${REACH.wavelengths} wavelengths and ±${REACH.degrees}°`;
  const problem = beyond
    ? `The alignment ended beyond ${search}, at an offset of ${pointText(motion.offset)} m and a rotation of ` +
      `${pointText(motion.rotation)}°, so the pose was not found.`
    : `The alignment's best pose leaves ${
      rounded(residual, 2)
    } of the readings, so the true one may be beyond ${search}.`;
  throw new InputError(problem, {
    file: problems[0].samples.file,
    remedy: "Move the model closer with `offset` and `rotation` in the case file. " +
      "Check the scan radius and the time convention too.",
  });
}

/** The share of the readings that a fit leaves, weighted so that bad ones do not count. */
async function residualOf(fit: Posterior): Promise<number> {
  const weights = precisionsOf(fit.prior.noise).map(Math.sqrt), readings = fit.readings.copy("double");
  return (await fit.fitted()).add(readings, -1).scaleRows(weights).norm() / readings.scaleRows(weights).norm();
}

/** The most promising poses, no two in the same optimum. */
async function search(problems: PoseProblem[], progress: (done: number) => void): Promise<Motion[]> {
  const { basis: { model }, samples } = problems.at(-1)!, lambda = wavelength(model.frequency);
  const reach = shiftReach(problems), size = wavenumber(model.frequency) * modelRadius(model);
  const ranges = Array.from({ length: samples.positions.length / 3 }, (_, i) => norm(vectorAt(samples.positions, i)));
  // Seen from close by, a shift also turns the pattern, so the basis is evaluated afresh at several anchors.
  const spread = wavenumber(model.frequency) * radiusAbout(model, boxBounds(model).middle);
  const parallax = samples.zone === "near" ? spread * reach / ranges.sort((a, b) => a - b)[ranges.length >> 1] : 0;
  const perAxis = parallax > 2.5 ? 3 : 1, cell = 2 * reach / perAxis;
  const level = ([, , z]: Vector): boolean => !model.ground || z === 0;
  const shifts = lattice(2 * Math.ceil(1.5 * cell / lambda - 1e-9) + 1, lambda / 3).filter(level);
  const found: { motion: Motion; misfit: number }[] = [];
  const tryAround = async (anchor: Motion): Promise<void> => {
    const misfits: number[][] = [];
    for (const problem of problems) misfits.push(await shiftMisfits(problem, anchor, shifts));
    shifts.forEach((shift, j) =>
      found.push({
        motion: { ...anchor, offset: add(anchor.offset, shift) },
        misfit: misfits.reduce((sum, ofScan) => sum + ofScan[j], 0),
      })
    );
    found.sort((a, b) => a.misfit - b.misfit);
  };
  const anchors = lattice(perAxis, cell).filter(level);
  // A large model's pattern changes within the range of turns too.
  const turns = size * REACH.degrees * DEGREE > 3
    ? lattice(3, 0.7 * REACH.degrees).filter(model.ground ? isAboutZ : alongAnAxis)
    : [];
  for (const [i, offset] of anchors.entries()) {
    progress(i / (anchors.length + turns.length));
    await tryAround({ ...AT_REST, offset });
  }
  const offset = perAxis > 1 ? found[0].motion.offset : AT_REST.offset;
  for (const [i, rotation] of turns.entries()) {
    progress((anchors.length + i) / (anchors.length + turns.length));
    await tryAround({ rotation, offset });
  }
  const starts: Motion[] = [];
  for (const { motion } of found) {
    if (starts.length < STARTS && starts.every((start) => distance(start.offset, motion.offset) > 0.7 * lambda)) {
      starts.push(motion);
    }
  }
  // The model may be in the right place already, and the result must never be worse than that.
  return [...starts, AT_REST];
}

/** Gauss-Newton steps, for as long as they raise the evidence fast enough to overtake a `rival`. */
async function climb(
  problems: PoseProblem[],
  start: Motion,
  { steps, rival = -Infinity, progress }: { steps: number; rival?: number; progress?: (steps: number) => void },
): Promise<Trial> {
  const attempt = async (motion: Motion): Promise<Trial> => {
    const fits = [];
    for (const problem of problems) fits.push(await fitInPose(problem, motion));
    const unlikeliness = inReaches(motion, problems).reduce((sum, value) => sum + value ** 2, 0);
    return { motion, fits, evidence: fits.reduce((sum, { evidence }) => sum + evidence, -unlikeliness) };
  };
  let best = await attempt(start);
  for (let taken = 0; taken < steps; taken++) {
    progress?.(taken);
    const step = await newtonStep(problems, best), from = inReaches(best.motion, problems);
    const longest = Math.max(...step.map(Math.abs));
    if (!(longest > 1e-3)) break;
    const go = (length: number): Promise<Trial> =>
      attempt(fromReaches(from.map((value, i) => value + length * Math.min(1, 0.5 / longest) * step[i]), problems));
    let next = await go(1);
    if (next.evidence <= best.evidence) next = await go(0.3);
    if (next.evidence <= best.evidence) break;
    const gain = next.evidence - best.evidence;
    best = next;
    if (gain < 1 || best.evidence + 5 * gain < rival) break;
  }
  return best;
}

/** A prior as wide as the search holds still whatever the samples cannot tell, such as a sphere's turn. */
async function newtonStep(problems: PoseProblem[], { motion, fits }: Trial): Promise<number[]> {
  const here = inReaches(motion, problems), nudge = 2e-3;
  // A floor stays where it is, so a model on one can only slide along it and turn about z.
  const free = problems[0].basis.model.ground ? [0, 1, 5] : [0, 1, 2, 3, 4, 5];
  const nearby = free.map((j) => fromReaches(here.with(j, here[j] + nudge), problems, Infinity));
  const curvature = Matrix.identity(free.length, "double"),
    slope = Matrix.vector(Float64Array.from(free.flatMap((j) => [-here[j], 0])));
  for (const [i, problem] of problems.entries()) {
    const equations = await normalEquations(problem, fits[i], motion, nearby);
    curvature.add(equations.curvature, nudge ** -2);
    slope.add(equations.slope, 1 / nudge);
  }
  for (const { data } of [curvature, slope]) for (let i = 1; i < data.length; i += 2) data[i] = 0;
  const step = await (await factorLu(curvature)).solve(slope);
  return here.map((_, j) => free.includes(j) ? step.get(free.indexOf(j), 0)[0] : 0);
}

/** In metres, at the lowest frequency. */
function shiftReach([{ basis }]: PoseProblem[]): number {
  return REACH.wavelengths * wavelength(basis.model.frequency);
}

/** A motion's offset and rotation as six fractions of the search's reach. */
function inReaches({ offset, rotation }: Motion, problems: PoseProblem[]): number[] {
  return [...scale(offset, 1 / shiftReach(problems)), ...scale(rotation, 1 / REACH.degrees)];
}

function fromReaches(fractions: number[], problems: PoseProblem[], limit = OVERREACH): Motion {
  const held = fractions.map((value) => Math.min(Math.max(value, -limit), limit));
  return { offset: scale(vectorAt(held, 0), shiftReach(problems)), rotation: scale(vectorAt(held, 1), REACH.degrees) };
}

/** A cube of count³ points about the origin. */
function lattice(count: number, spacing: number): Vector[] {
  const line = Array.from({ length: count }, (_, i) => (i - (count - 1) / 2) * spacing);
  return line.flatMap((x) => line.flatMap((y) => line.map((z): Vector => [x, y, z])));
}

function alongAnAxis(vector: Vector): boolean {
  return vector.filter((value) => value !== 0).length === 1;
}

function isAboutZ([x, y, z]: Vector): boolean {
  return x === 0 && y === 0 && z !== 0;
}

function radiusAbout({ platform, boxes }: Model, centre: Vector): number {
  let radius = 0;
  for (const { mesh: { vertices } } of platform ? [platform, ...boxes] : boxes) {
    for (let i = 0; i < vertices.length / 3; i++) radius = Math.max(radius, distance(vectorAt(vertices, i), centre));
  }
  return radius;
}
