import type { Watch } from "../../common/stages.ts";
import { add, cross, dot, scale, subtract, type Vector, vectorAt } from "../../common/vector.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { batches, type Block, inLanes, type Integrator, type Kernel, type Radiation, tiles } from "../integrator.ts";
import { Buffers, type Gpu, type Submission } from "./device.ts";
import { packCurrents, packFill, placeTarget } from "./pack.ts";
import { fillShader, radiateShader, SOURCES_PER_DISPATCH } from "./shaders.ts";

/** Matrix entries in one submission: 16 MB of results, and a tenth of a second on a software adapter. */
const ENTRIES = 2 ** 21;

const TILE_ROWS = 2048;

/** Green's-function values in one submission of radiation. */
const VALUES = 2e8;

/** Submissions in flight, so that the device works on one while the host packs and reads the other. */
const LANES = 2;

/** The single-precision kernels, on a WebGPU device. */
export class GpuIntegrator implements Integrator {
  readonly backend = "webgpu";
  readonly #idle: Buffers[] = [];

  constructor(readonly gpu: Gpu) {}

  async fill(kernel: Kernel, blocks: Block[], watch: Watch = {}): Promise<void> {
    const shader = fillShader(kernel.operator, kernel.tests.kind, kernel.sources.kind);
    const pieces = tiles(blocks, TILE_ROWS, SOURCES_PER_DISPATCH);
    const groups = batches(pieces, ENTRIES, ({ rows, cols }) => rows.length * Math.max(cols.length, 8));
    await inLanes(groups, LANES, watch, (group) =>
      this.#run(packFill(kernel, group, shader), (results) => {
        for (const { into } of group) {
          into.assign(new Matrix(into.rows, into.cols, results));
          results = results.subarray(2 * into.rows * into.cols);
        }
      }));
  }

  async radiate({ operator, wavenumber, sources, targets, far }: Radiation, watch: Watch = {}): Promise<Float64Array> {
    const field = new Float64Array(2 * targets.length), count = targets.length / 3;
    const unit = sources.moments.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    if (unit === 0) return field;
    const frame = { origin: vectorAt(sources.positions, 0), perMetre: wavenumber / (2 * Math.PI) };
    const length = Math.min(count, 2 ** 16, 1024 * Math.ceil(VALUES / (1024 * sources.positions.length / 3)));
    const currents = packCurrents(sources, frame, unit, length), shader = radiateShader(operator, far);
    const size = unit * frame.perMetre ** (far ? 1 : 2) / 2;
    const starts = Array.from({ length: Math.ceil(count / length) || 0 }, (_, i) => i * length);
    await inLanes(starts, LANES, watch, (start) => {
      const tests = new Float32Array(4 * length), paths = new Float64Array(Math.min(length, count - start));
      for (let i = 0; i < paths.length; i++) {
        const { place, path } = placeTarget(vectorAt(targets, start + i), far, frame);
        tests.set(place, 4 * i);
        paths[i] = path;
      }
      return this.#run({ shader, ...currents, tests, results: 3 * length, accumulates: true }, (results) => {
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
