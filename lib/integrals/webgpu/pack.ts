/** Turns work into submissions. Coordinates lose a local origin in double precision, before they become single. */
import { type Complex, dot, norm, scale, subtract, times, type Vector, vectorAt } from "../../common/vector.ts";
import { type Elements, isPoint } from "../elements.ts";
import { type Block, type Kernel, type PointCurrents, weightOf } from "../integrator.ts";
import { cosTurns, sinTurns } from "../phase.ts";
import { type Dispatch, JOB_HEADER, type Submission } from "./device.ts";
import { POINTS_PER_INVOCATION, SLOTS, SOURCES_PER_DISPATCH, SOURCES_PER_INVOCATION } from "./shaders.ts";

/** Where a shader's coordinates start, and how many of its units make a metre. */
export interface Frame {
  origin: Vector;
  perMetre: number;
}

/** Of one element. */
const WORDS = 4 * SLOTS;

/** Words of a job with this many sources; the next job starts on a 256-byte boundary. */
function jobWords(sources: number): number {
  return 64 * Math.ceil((JOB_HEADER + WORDS * sources) / 64);
}

/** A target as a shader takes it, with its distance; and its path from the origin, in turns. */
export function placeTarget(target: Vector, far: boolean, frame: Frame): { place: number[]; path: number } {
  if (far) return { place: [...target, 0], path: -dot(target, frame.origin) * frame.perMetre };
  const local = scale(subtract(target, frame.origin), frame.perMetre), path = norm(local);
  return { place: [...local, path], path };
}

/** Packs the listed elements, with their weights times `factor`. */
function packElements(
  { kind, data }: Elements,
  weights: Float64Array | undefined,
  indices: Uint32Array,
  { origin, perMetre, factor }: Frame & { factor: Complex },
  to: Float32Array,
): void {
  for (let i = 0, at = 0; i < indices.length; i++, at += WORDS) {
    let weight = times(factor, weightOf(weights, indices[i]));
    if (isPoint(kind)) {
      const { place, path } = placeTarget(vectorAt(data, 2 * indices[i]), kind === "direction", { origin, perMetre });
      to.set(place, at);
      to.set(vectorAt(data, 2 * indices[i] + 1), at + 4);
      weight = times(weight, [cosTurns(path), -sinTurns(path)]);
    } else {
      // The corners go as offsets from a, so that a small triangle keeps its shape far from the origin.
      for (let axis = 0, from = 12 * indices[i]; axis < 3; axis++, from++) {
        const a = data[from];
        to[at + axis] = (a - origin[axis]) * perMetre;
        to[at + 4 * axis + 3] = (data[from + 3] - a) * perMetre;
        to[at + 4 + axis] = (data[from + 6] - a) * perMetre;
        to[at + 8 + axis] = (data[from + 9] - a) * perMetre;
      }
    }
    to[at + WORDS - 4] = weight[0];
    to[at + WORDS - 3] = weight[1];
  }
}

/** The submission that fills these tiles, whose results then follow one another column by column. */
export function packFill(kernel: Kernel, tiles: Block[], shader: string): Submission {
  const { weights } = kernel, perMetre = kernel.wavenumber / (2 * Math.PI);
  const jobs = new Float32Array(tiles.reduce((sum, { cols }) => sum + jobWords(cols.length), 0));
  const tests = new Float32Array(tiles.reduce((sum, { rows }) => sum + WORDS * rows.length, 0));
  const headers = new Uint32Array(jobs.buffer), dispatches: Dispatch[] = [];
  // The factor −jk/(4π), and the powers of the wavelength that bring the entry back to metres.
  const factor: Complex = [0, -0.5 / perMetre ** { rwg: 2, rotated: 2, direction: 1, dipole: 0 }[kernel.tests.kind]];
  let job = 0, test = 0, results = 0;
  for (const { rows, cols } of tiles) {
    const frame = { origin: vectorAt(kernel.sources.data, 4 * cols[0]), perMetre };
    headers.set([test / 4, rows.length, cols.length, results], job);
    packElements(kernel.sources, weights?.sources, cols, { ...frame, factor: [1, 0] }, jobs.subarray(job + JOB_HEADER));
    packElements(kernel.tests, weights?.tests, rows, { ...frame, factor }, tests.subarray(test));
    const invocations = rows.length / (isPoint(kernel.tests.kind) ? POINTS_PER_INVOCATION : 1);
    dispatches.push({ job, invocations, slices: Math.ceil(cols.length / SOURCES_PER_INVOCATION) });
    job += jobWords(cols.length);
    test += WORDS * rows.length;
    results += rows.length * cols.length;
  }
  return { shader, jobs, tests, dispatches, results, accumulates: false };
}

/** The jobs that stream point currents past `targets` targets, with the moments divided by `unit`. */
export function packCurrents(
  { positions, moments }: PointCurrents,
  frame: Frame,
  unit: number,
  targets: number,
): Pick<Submission, "jobs" | "dispatches"> {
  const count = positions.length / 3, words = jobWords(SOURCES_PER_DISPATCH);
  const jobs = new Float32Array(words * Math.ceil(count / SOURCES_PER_DISPATCH));
  const headers = new Uint32Array(jobs.buffer), dispatches: Dispatch[] = [];
  for (let first = 0, job = 0; first < count; first += SOURCES_PER_DISPATCH, job += words) {
    const sources = Math.min(SOURCES_PER_DISPATCH, count - first);
    headers.set([0, targets, sources, 0], job);
    for (let s = first, at = job + JOB_HEADER; s < first + sources; s++, at += WORDS) {
      for (let axis = 0; axis < 3; axis++) {
        jobs[at + axis] = (positions[3 * s + axis] - frame.origin[axis]) * frame.perMetre;
        jobs[at + 4 + axis] = moments[6 * s + axis] / unit;
        jobs[at + 8 + axis] = moments[6 * s + 3 + axis] / unit;
      }
    }
    dispatches.push({ job, invocations: targets / POINTS_PER_INVOCATION, slices: 1 });
  }
  return { jobs, dispatches };
}
