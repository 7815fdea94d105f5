import type { Watch } from "../../common/stages.ts";
import { add, cross, dot, scale, subtract, type Vector, vectorAt } from "../../common/vector.ts";
import { join, sequence } from "../../geometry/clusters.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { elementCount } from "../elements.ts";
import { batches, type Block, inSpans, type Integrator, type Kernel, type Radiation, tiles } from "../integrator.ts";
import type { Submission } from "./device.ts";
import type { Gpu } from "./gpu.ts";
import type { Pace } from "./pace.ts";
import { packCurrents, packFill, packTests, placeTarget } from "./pack.ts";
import { fillShader, POINTS_PER_INVOCATION, radiateShader, TEST_WORDS, variantOf, WORKGROUP } from "./shaders.ts";

/** A tile fits in a submission, and its columns in a job. */
const TILE = { rows: 2048, cols: 512 };

/** The targets of one submission of radiation. They come in whole workgroups. */
const TARGETS = { fewest: 1024, most: 2 ** 16, group: POINTS_PER_INVOCATION * WORKGROUP };

/** Kernels whose tests stay on the device: all the parts of a matrix, with their images, twice over. */
const HELD_KERNELS = 8;

/** Submissions in flight, so that the device works on one while the host packs and reads the other. */
const LANES = 2;

/** The single-precision kernels, on a WebGPU device. */
export class GpuIntegrator implements Integrator {
  readonly backend = "webgpu";
  /** The packed tests of kernels, oldest first. */
  readonly #held = new Map<Kernel, number>();

  constructor(readonly gpu: Gpu) {}

  async fill(kernel: Kernel, blocks: Block[], watch: Watch = {}): Promise<void> {
    const { profile } = this.gpu;
    const shader = fillShader(variantOf(kernel), profile);
    const pieces = tiles(blocks, TILE.rows, TILE.cols);
    const wanted = pieces.reduce((sum, { rows }) => sum + rows.length, 0);
    // A narrow or short tile still takes whole workgroups, of which a dispatch may have 65,535.
    const cost = ({ rows, cols }: Block): number => Math.max(rows.length, WORKGROUP) * Math.max(cols.length, 16);
    const pace = this.gpu.paceOf(shader, profile.entries);
    const endOf = (start: number): number => {
      let end = start + 1, spent = cost(pieces[start]);
      while (end < pieces.length && (spent += cost(pieces[end])) <= pace.budget) end++;
      return end;
    };

    await inSpans(pieces.length, endOf, LANES, watch, (start, end) => {
      const group = pieces.slice(start, end);
      const rows = join(group.map(({ rows }) => rows)), held = this.#heldTests(kernel, wanted);
      const tests = held ?? packTests(kernel, rows);
      const work = packFill(kernel, group, held ? rows : sequence(rows.length), profile.sources);
      const spent = group.reduce((sum, piece) => sum + cost(piece), 0);
      return this.#run({ shader, tests, ...work, accumulates: false }, pace, spent, (results) => {
        for (const { into } of group) {
          into.assign(new Matrix(into.rows, into.cols, results));
          results = results.subarray(2 * into.rows * into.cols);
        }
      });
    });
  }

  async radiate({ operator, wavenumber, sources, targets, far }: Radiation, watch: Watch = {}): Promise<Float64Array> {
    const field = new Float64Array(2 * targets.length), count = targets.length / 3;
    const unit = sources.moments.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    if (unit === 0) return field;
    const frame = { origin: vectorAt(sources.positions, 0), perMetre: wavenumber / (2 * Math.PI) };
    const { profile } = this.gpu, shader = radiateShader(operator, far, profile);
    const { jobs, starts } = packCurrents(sources, frame, unit, profile.sources);
    using stack = new DisposableStack();
    const held = stack.adopt(this.gpu.hold(jobs), (id) => this.gpu.device.release(id));
    const work = { shader, jobs: held, tasks: new Uint32Array(1), accumulates: true };
    const size = unit * frame.perMetre ** (far ? 1 : 2) / 2;

    const currents = sources.positions.length / 3;
    const pace = this.gpu.paceOf(shader, profile.values);
    const endOf = (start: number): number => {
      const lots = Math.max(1, Math.floor(pace.budget / (TARGETS.fewest * currents)));
      return start + Math.min(TARGETS.most, lots * TARGETS.fewest);
    };

    await inSpans(count, endOf, LANES, watch, (start, end) => {
      const length = TARGETS.group * Math.ceil((end - start) / TARGETS.group);
      const tests = new Float32Array(4 * length), paths = new Float64Array(end - start);
      for (let i = 0; i < paths.length; i++) {
        const { place, path } = placeTarget(vectorAt(targets, start + i), far, frame);
        tests.set(place, 4 * i);
        paths[i] = path;
      }

      // So many currents may be more than one command buffer should hold, even for the fewest targets.
      const dispatches = starts.map((job) => ({ job, workgroups: length / TARGETS.group }));
      const commands = batches(dispatches, pace.budget, () => length * Math.min(currents, profile.sources));
      return this.#run({ ...work, tests, commands, results: 3 * length }, pace, length * currents, (results) => {
        paths.forEach((path, i) => {
          const direction = vectorAt(targets, start + i);
          const [re, im] = [6 * i, 6 * i + 1].map((at): Vector => {
            const sum: Vector = [results[at], results[at + 2], results[at + 4]];
            if (!far) return sum;
            return operator === "K" ? cross(sum, direction) : subtract(sum, scale(direction, dot(sum, direction)));
          });
          // The factor −jk/(4π)·exp(−jk·path) is x + jy.
          const x = -size * Math.sin(2 * Math.PI * path), y = -size * Math.cos(2 * Math.PI * path);
          field.set([...subtract(scale(re, x), scale(im, y)), ...add(scale(re, y), scale(im, x))], 6 * (start + i));
        });
      });
    });
    return field;
  }

  [Symbol.dispose](): void {
    for (const tests of this.#held.values()) this.gpu.device.release(tests);
    this.#held.clear();
    this.gpu.device.trim();
  }

  /** All a kernel's tests, on the device. They are sent there once a fill wants as many rows as there are tests. */
  #heldTests(kernel: Kernel, wanted: number): number | undefined {
    const count = elementCount(kernel.tests);
    if (!this.#held.has(kernel) && wanted >= count && this.gpu.canHold(4 * TEST_WORDS * count)) {
      this.#held.set(kernel, this.gpu.hold(packTests(kernel, sequence(count))));
    }
    if (this.#held.size > HELD_KERNELS) {
      const [[oldest, tests]] = this.#held;
      this.gpu.device.release(tests);
      this.#held.delete(oldest);
    }
    return this.#held.get(kernel);
  }

  /** Runs a submission that holds this much `work`, and times it. */
  #run(submission: Submission, pace: Pace, work: number, read: (results: Float32Array) => void): Promise<void> {
    const start = performance.now();
    return this.gpu.run(submission, (results) => {
      pace.record(work, (performance.now() - start) / 1000);
      read(results);
    });
  }
}
