import type { Watch } from "../../common/stages.ts";
import { add, cross, dot, scale, subtract, type Vector, vectorAt } from "../../common/vector.ts";
import { join, sequence } from "../../geometry/clusters.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { elementWidth } from "../elements.ts";
import { batches, type Block, inLanes, type Integrator, type Kernel, type Radiation, tiles } from "../integrator.ts";
import { Buffers, type Gpu, type Submission } from "./device.ts";
import { packCurrents, packFill, packTests, placeTarget } from "./pack.ts";
import { fillShader, radiateShader, TEST_WORDS, WORKGROUP } from "./shaders.ts";

/** A tile fits in a submission, and its columns in a job. */
const TILE = { rows: 2048, cols: 512 };

/** Kernels whose tests stay on the device: all the parts of a matrix, with their images, twice over. */
const HELD_KERNELS = 8;

/** Submissions in flight, so that the device works on one while the host packs and reads the other. */
const LANES = 2;

/** The single-precision kernels, on a WebGPU device. */
export class GpuIntegrator implements Integrator {
  readonly backend = "webgpu";
  readonly #idle: Buffers[] = [];
  /** The packed tests of kernels, oldest first. */
  readonly #held = new Map<Kernel, GPUBuffer>();

  constructor(readonly gpu: Gpu) {}

  async fill(kernel: Kernel, blocks: Block[], watch: Watch = {}): Promise<void> {
    const { profile } = this.gpu, shader = fillShader(kernel.operator, kernel.tests.kind, kernel.sources.kind, profile);
    const pieces = tiles(blocks, TILE.rows, TILE.cols);
    const wanted = pieces.reduce((sum, { rows }) => sum + rows.length, 0);
    // A narrow or short tile still takes whole workgroups, of which a dispatch may have 65,535.
    const cost = ({ rows, cols }: Block): number => Math.max(rows.length, WORKGROUP) * Math.max(cols.length, 16);
    await inLanes(batches(pieces, profile.entries, cost), LANES, watch, (group) => {
      const rows = join(group.map(({ rows }) => rows)), held = this.#heldTests(kernel, wanted);
      const tests = held ?? packTests(kernel, rows);
      const work = packFill(kernel, group, held ? rows : sequence(rows.length), profile.sources);
      return this.#run({ shader, tests, ...work, accumulates: false }, (results) => {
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
    const length = Math.min(count, 2 ** 16, 1024 * Math.ceil(profile.values / (1024 * sources.positions.length / 3)));
    const { jobs, dispatches } = packCurrents(sources, frame, unit, length, profile.sources);
    using stack = new DisposableStack();
    const held = stack.adopt(this.gpu.hold(jobs), (buffer) => buffer.destroy());
    const work = { shader, jobs: held, dispatches, tasks: new Uint32Array(1), results: 3 * length, accumulates: true };
    const size = unit * frame.perMetre ** (far ? 1 : 2) / 2;
    const starts = Array.from({ length: Math.ceil(count / length) || 0 }, (_, i) => i * length);
    await inLanes(starts, LANES, watch, (start) => {
      const tests = new Float32Array(4 * length), paths = new Float64Array(Math.min(length, count - start));
      for (let i = 0; i < paths.length; i++) {
        const { place, path } = placeTarget(vectorAt(targets, start + i), far, frame);
        tests.set(place, 4 * i);
        paths[i] = path;
      }
      return this.#run({ ...work, tests }, (results) => {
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
    for (const buffers of this.#idle.splice(0)) buffers[Symbol.dispose]();
    for (const tests of this.#held.values()) tests.destroy();
    this.#held.clear();
  }

  /** All a kernel's tests, on the device. They are sent there once a fill wants as many rows as there are tests. */
  #heldTests(kernel: Kernel, wanted: number): GPUBuffer | undefined {
    const count = kernel.tests.data.length / elementWidth(kernel.tests.kind);
    if (!this.#held.has(kernel) && wanted >= count && this.gpu.canHold(4 * TEST_WORDS * count)) {
      this.#held.set(kernel, this.gpu.hold(packTests(kernel, sequence(count))));
    }
    if (this.#held.size > HELD_KERNELS) {
      const [[oldest, tests]] = this.#held;
      tests.destroy();
      this.#held.delete(oldest);
    }
    return this.#held.get(kernel);
  }

  async #run(submission: Submission, read: (results: Float32Array) => void): Promise<void> {
    const buffers = this.#idle.pop() ?? new Buffers(this.gpu.device);
    try {
      await this.gpu.run(submission, buffers, read);
    } finally {
      this.#idle.push(buffers);
    }
  }
}
