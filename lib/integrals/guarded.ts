import type { RunOptions } from "../common/run.ts";
import type { Watch } from "../common/stages.ts";
import { CpuIntegrator } from "./cpu/pool.ts";
import type { Block, Integrator, Kernel, Radiation } from "./integrator.ts";
import { GpuFailure } from "./webgpu/device.ts";
import type { Gpu } from "./webgpu/gpu.ts";
import { GpuIntegrator } from "./webgpu/integrator.ts";
import { verifyShader } from "./webgpu/self_test.ts";
import { variantOf } from "./webgpu/shaders.ts";

/** WebGPU for as long as it works. If the device is lost or a shader fails its test, the CPU does that call and the rest. */
export class GuardedIntegrator implements Integrator {
  #current: Integrator;

  constructor(readonly gpu: Gpu, readonly run: RunOptions) {
    this.#current = new GpuIntegrator(gpu);
  }

  get backend(): Integrator["backend"] {
    return this.#current.backend;
  }

  fill(kernel: Kernel, blocks: Block[], watch?: Watch): Promise<void> {
    return this.#attempt(kernel, (integrator) => integrator.fill(kernel, blocks, watch));
  }

  radiate(radiation: Radiation, watch?: Watch): Promise<Float64Array> {
    return this.#attempt(radiation, (integrator) => integrator.radiate(radiation, watch));
  }

  [Symbol.dispose](): void {
    this.#current[Symbol.dispose]();
  }

  async #attempt<T>(work: Kernel | Radiation, call: (integrator: Integrator) => Promise<T>): Promise<T> {
    try {
      if (this.backend === "webgpu") await verifyShader(this.gpu, variantOf(work));
      return await call(this.#current);
    } catch (error) {
      if (!(error instanceof GpuFailure)) throw error;
      if (this.backend === "webgpu") {
        this.run.onWarning?.(
          `The integrals go on with the CPU, as WebGPU failed on ${this.gpu.name}: ${error.message}.`,
        );
        this.#current[Symbol.dispose]();
        this.#current = new CpuIntegrator();
      }
      return await call(this.#current);
    }
  }
}
