import type { Watch } from "../../common/stages.ts";
import { ask } from "../../common/workers.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { selectElements } from "../elements.ts";
import { type Block, inLanes, type Integrator, type Kernel, type Radiation, tiles, weightOf } from "../integrator.ts";

/** Green's-function values in one job: about a tenth of a second. */
const JOB_SIZE = 4e6;

/** The double-precision kernels, on a worker for each core. */
export class CpuIntegrator implements Integrator {
  readonly backend = "cpu";
  readonly #idle: Worker[] = [];

  async fill(kernel: Kernel, blocks: Block[], watch: Watch = {}): Promise<void> {
    await inLanes(tiles(blocks, 512, 256), navigator.hardwareConcurrency, watch, async ({ rows, cols, into }) => {
      const job = {
        ...kernel,
        weights: undefined,
        blend: kernel.blend && Float64Array.from(rows, (row) => kernel.blend![row]),
        tests: selectElements(kernel.tests, rows),
        sources: selectElements(kernel.sources, cols),
      };
      const entries = new Matrix(rows.length, cols.length, await this.#run(job)), { weights } = kernel;
      if (weights?.tests) rows.forEach((row, i) => entries.rowRange(i, 1).scale(weightOf(weights.tests, row)));
      if (weights?.sources) cols.forEach((col, j) => entries.columnRange(j, 1).scale(weightOf(weights.sources, col)));
      into.assign(entries);
    });
  }

  async radiate(radiation: Radiation, watch: Watch = {}): Promise<Float64Array> {
    const { targets, sources } = radiation, field = new Float64Array(2 * targets.length);
    const length = 3 * Math.ceil(JOB_SIZE / (sources.positions.length / 3 + 1));
    const starts = Array.from({ length: Math.ceil(targets.length / length) }, (_, i) => i * length);
    await inLanes(starts, navigator.hardwareConcurrency, watch, async (start) => {
      field.set(await this.#run({ ...radiation, targets: targets.slice(start, start + length) }), 2 * start);
    });
    return field;
  }

  [Symbol.dispose](): void {
    for (const worker of this.#idle.splice(0)) worker.terminate();
  }

  async #run(job: Kernel | Radiation): Promise<Float64Array> {
    const worker = this.#idle.pop() ?? new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    const result = await ask<Float64Array>(worker, job);
    this.#idle.push(worker);
    return result;
  }
}
