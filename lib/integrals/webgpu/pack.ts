/** Turns work into submissions. Coordinates lose a local origin in double precision, before they become single. */
import { add, type Complex, dot, norm, scale, subtract, times, type Vector, vectorAt } from "../../common/vector.ts";
import { isPoint } from "../elements.ts";
import { batches, type Block, type Kernel, type PointCurrents, weightOf } from "../integrator.ts";
import { cosTurns, sinTurns } from "../phase.ts";
import type { Dispatch, Submission } from "./device.ts";
import {
  JOB_HEADER,
  jobWords,
  POINTS_PER_INVOCATION,
  SOURCE_WORDS,
  SOURCES_PER_INVOCATION,
  TASK_WORDS,
  TEST_WORDS,
  WORKGROUP,
} from "./shaders.ts";

/** Where a shader's coordinates start, and how many of its units make a metre. */
export interface Frame {
  origin: Vector;
  perMetre: number;
}

/** A target as a shader takes it, with its distance; and its path from the origin, in turns. */
export function placeTarget(target: Vector, far: boolean, frame: Frame): { place: number[]; path: number } {
  if (far) return { place: [...target, 0], path: -dot(target, frame.origin) * frame.perMetre };
  const local = scale(subtract(target, frame.origin), frame.perMetre), path = norm(local);
  return { place: [...local, path], path };
}

function frameOf({ sources, wavenumber }: Kernel): Frame {
  return { origin: vectorAt(sources.data, 0), perMetre: wavenumber / (2 * Math.PI) };
}

/** The point with whole coordinates that is nearest to an RWG function. Single precision holds it exactly. */
function cellOf(data: Float64Array, index: number, { origin, perMetre }: Frame): Vector {
  return vectorAt(origin.map((start, axis) => Math.round((data[12 * index + axis] - start) * perMetre)), 0);
}

function fromCell({ origin, perMetre }: Frame, cell: Vector): Frame {
  return { origin: add(origin, scale(cell, 1 / perMetre)), perMetre };
}

/** Writes an RWG function's corners. They go as offsets from a, so that a small triangle keeps its shape. */
function packRwg(data: Float64Array, index: number, { origin, perMetre }: Frame, to: Float32Array, at: number): void {
  for (let axis = 0, from = 12 * index; axis < 3; axis++, from++) {
    const a = data[from];
    to[at + axis] = (a - origin[axis]) * perMetre;
    to[at + 4 * axis + 3] = (data[from + 3] - a) * perMetre;
    to[at + 4 + axis] = (data[from + 6] - a) * perMetre;
    to[at + 8 + axis] = (data[from + 9] - a) * perMetre;
  }
}

/** The listed tests of a kernel. They serve any tile, since each RWG function is placed relative to a cell of its own. */
export function packTests(kernel: Kernel, indices: ArrayLike<number>): Float32Array<ArrayBuffer> {
  const { kind, data } = kernel.tests, frame = frameOf(kernel), to = new Float32Array(TEST_WORDS * indices.length);
  // The factor −jk/(4π), and the powers of the wavelength that bring the entry back to metres.
  const factor: Complex = [0, -0.5 / frame.perMetre ** { rwg: 2, rotated: 2, direction: 1, dipole: 0 }[kind]];
  for (let i = 0, at = 0; i < indices.length; i++, at += TEST_WORDS) {
    let weight = times(factor, weightOf(kernel.weights?.tests, indices[i]));
    if (isPoint(kind)) {
      const { place, path } = placeTarget(vectorAt(data, 2 * indices[i]), kind === "direction", frame);
      to.set(place, at);
      to.set(vectorAt(data, 2 * indices[i] + 1), at + 4);
      weight = times(weight, [cosTurns(path), -sinTurns(path)]);
    } else {
      const cell = cellOf(data, indices[i], frame);
      packRwg(data, indices[i], fromCell(frame, cell), to, at);
      to.set(cell, at + 16);
      to[at + 14] = kernel.blend?.[indices[i]] ?? 0;
    }
    to.set(weight, at + 12);
  }
  return to;
}

/**
 * The jobs that fill these tiles, whose results then follow one another column by column. A job takes as many tiles as
 * `capacity` sources allow. `tasks` has a task for each workgroup, and then `places`: where each row of each tile lies
 * among the packed tests.
 */
export function packFill(
  kernel: Kernel,
  tiles: Block[],
  places: Uint32Array,
  capacity: number,
): Pick<Submission, "jobs" | "tasks" | "commands" | "results"> {
  const frame = frameOf(kernel), points = isPoint(kernel.tests.kind);
  const height = WORKGROUP * (points ? POINTS_PER_INVOCATION : 1);
  const groups = batches(tiles, capacity, ({ cols }) => cols.length);
  const sizes = groups.map((group) => jobWords(group.reduce((sum, { cols }) => sum + cols.length, 0)));
  const taskCount = tiles.reduce(
    (sum, { rows, cols }) => sum + Math.ceil(rows.length / height) * Math.ceil(cols.length / SOURCES_PER_INVOCATION),
    0,
  );
  const jobs = new Float32Array(sizes.reduce((a, b) => a + b, 0)), headers = new Uint32Array(jobs.buffer);
  const tasks = new Uint32Array(TASK_WORDS * taskCount + places.length), cells = new Float32Array(tasks.buffer);
  tasks.set(places, TASK_WORDS * taskCount);

  let job = 0, task = 0, row = TASK_WORDS * taskCount, results = 0;
  const dispatches = groups.map((group, index): Dispatch => {
    const firstTask = headers[job] = task;
    let source = 0;
    for (const { rows, cols } of group) {
      // A point's phase is reduced for one origin, so only RWG tests can follow the tile to its own.
      const cell: Vector = points ? [0, 0, 0] : cellOf(kernel.sources.data, cols[0], frame),
        local = fromCell(frame, cell);
      cols.forEach((col, j) => {
        const at = job + JOB_HEADER + SOURCE_WORDS * (source + j);
        packRwg(kernel.sources.data, col, local, jobs, at);
        jobs.set(weightOf(kernel.weights?.sources, col), at + 12);
        jobs[at + 14] = (kernel.attenuation ?? 0) / kernel.wavenumber;
      });
      for (let j = 0; j < cols.length; j += SOURCES_PER_INVOCATION) {
        const end = source + Math.min(cols.length, j + SOURCES_PER_INVOCATION);
        for (let i = 0; i < rows.length; i += height, task++) {
          const first = results + j * rows.length + i;
          tasks.set([row + i, rows.length - i, source + j, end, first, rows.length], TASK_WORDS * task);
          cells.set(cell, TASK_WORDS * task + 6);
        }
      }
      source += cols.length;
      row += rows.length;
      results += rows.length * cols.length;
    }
    job += sizes[index];
    return { job: job - sizes[index], workgroups: task - firstTask };
  });
  return { jobs, commands: [dispatches], tasks, results };
}

/** The jobs that stream point currents past targets, with the moments divided by `unit`; and where each starts. */
export function packCurrents(
  { positions, moments }: PointCurrents,
  frame: Frame,
  unit: number,
  capacity: number,
): { jobs: Float32Array<ArrayBuffer>; starts: number[] } {
  const count = positions.length / 3, words = jobWords(Math.min(count, capacity));
  const jobs = new Float32Array(words * Math.ceil(count / capacity));
  const headers = new Uint32Array(jobs.buffer), starts: number[] = [];
  for (let first = 0, job = 0; first < count; first += capacity, job += words) {
    const sources = Math.min(capacity, count - first);
    headers.set([0, sources], job);
    for (let s = first, at = job + JOB_HEADER; s < first + sources; s++, at += SOURCE_WORDS) {
      for (let axis = 0; axis < 3; axis++) {
        jobs[at + axis] = (positions[3 * s + axis] - frame.origin[axis]) * frame.perMetre;
        jobs[at + 4 + axis] = moments[6 * s + axis] / unit;
        jobs[at + 8 + axis] = moments[6 * s + 3 + axis] / unit;
      }
    }
    starts.push(job);
  }
  return { jobs, starts };
}
