import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { sequence } from "../geometry/clusters.ts";
import { Matrix } from "../linalg/matrix.ts";
import { fillAll } from "./cpu/kernels.ts";
import { CpuIntegrator } from "./cpu/pool.ts";
import { GuardedIntegrator } from "./guarded.ts";
import type { Backend, Integrator } from "./integrator.ts";
import { Gpu } from "./webgpu/gpu.ts";
import { GpuIntegrator } from "./webgpu/integrator.ts";
import { trialKernel, verifyShader } from "./webgpu/self_test.ts";
import type { Variant } from "./webgpu/shaders.ts";

/** What a trial of the machine's adapter found. */
export interface GpuTrial {
  gpu?: Gpu;
  /** Why the adapter cannot be used. */
  problem?: string;
  /** Whether it beats the CPU path on all cores. Hardware is taken to. */
  faster?: boolean;
}

let trial: Promise<GpuTrial> | undefined;

/** Opens the process's one device, and tries one shader on it. */
export function tryGpu(): Promise<GpuTrial> {
  return trial ??= (async (): Promise<GpuTrial> => {
    let gpu: Gpu | undefined;
    try {
      gpu = await Gpu.request();
      return gpu ? { gpu, ...await compareWithCpu(gpu) } : { problem: "there is no adapter" };
    } catch (error) {
      return { gpu, problem: (error as Error).message.split("\n")[0] };
    }
  })();
}

async function compareWithCpu(gpu: Gpu): Promise<GpuTrial> {
  const variant: Variant = { operator: "L", tests: "dipole", sources: "rwg" }, order = 1024, few = 96;
  await verifyShader(gpu, variant);
  if (!gpu.software) return { faster: true };

  const kernel = trialKernel(variant, order), small = trialKernel(variant, few);
  using integrator = new GpuIntegrator(gpu);
  // The first run only warms the compiler.
  fillAll(small);
  const start = performance.now();
  fillAll(small);
  const cpuTime = (performance.now() - start) * (order / few) ** 2 / navigator.hardwareConcurrency;

  // On a busy machine the long run is interrupted and the short one is not, so the CPU must win clearly, and each time.
  const block = { rows: sequence(order), cols: sequence(order), into: Matrix.zeros(order, order) };
  for (let round = 0; round < 3; round++) {
    const begun = performance.now();
    await integrator.fill(kernel, [block]);
    if (performance.now() - begun < 3 * cpuTime) return { faster: true };
  }
  return { faster: false };
}

/** The integrator for a backend. */
export async function openIntegrator(options: { backend?: Backend } & RunOptions = {}): Promise<Integrator> {
  const { backend = "auto" } = options;
  if (!["auto", "webgpu", "cpu"].includes(backend)) {
    throw new InputError(`There is no backend "${backend}".`, { remedy: "Choose auto, webgpu or cpu." });
  }
  if (backend === "cpu") return new CpuIntegrator();
  const { gpu, problem, faster } = await tryGpu();
  if (gpu && !problem) {
    return faster || backend === "webgpu" ? new GuardedIntegrator(gpu, options) : new CpuIntegrator();
  }
  if (backend === "webgpu") {
    throw new InputError(`WebGPU cannot be used: ${problem}.`, {
      remedy: "Install a Vulkan driver (mesa-vulkan-drivers on Debian), or choose the cpu backend.",
    });
  }
  if (gpu) options.onWarning?.(`The integrals run on the CPU, as ${gpu.name} failed its self-test: ${problem}.`);
  return new CpuIntegrator();
}
