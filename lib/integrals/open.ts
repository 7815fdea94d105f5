import { InputError } from "../common/errors.ts";
import { seededRandom } from "../common/random.ts";
import type { RunOptions } from "../common/run.ts";
import { sequence } from "../geometry/clusters.ts";
import { Matrix } from "../linalg/matrix.ts";
import { fillAll } from "./cpu/kernels.ts";
import { CpuIntegrator } from "./cpu/pool.ts";
import { selectElements } from "./elements.ts";
import type { Backend, Integrator, Kernel } from "./integrator.ts";
import { Gpu } from "./webgpu/device.ts";
import { GpuIntegrator } from "./webgpu/integrator.ts";

/** What a trial of the machine's adapter found. */
export interface GpuTrial {
  gpu?: Gpu;
  /** Why the adapter cannot be used. */
  problem?: string;
  /** Whether it beats the CPU path on all cores. Hardware is taken to. */
  faster?: boolean;
}

let trial: Promise<GpuTrial> | undefined;

/** Opens the process's one device, and checks a small kernel against the CPU: some drivers return zeros silently. */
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
  const random = seededRandom(1), order = 1024, few = sequence(96);
  const kernel: Kernel = {
    operator: "L",
    wavenumber: 6,
    tests: { kind: "dipole", data: new Float64Array(6 * order).map(() => 2 + random.uniform()) },
    sources: { kind: "rwg", data: new Float64Array(12 * order).map(random.uniform) },
  };
  const small = { ...kernel, tests: selectElements(kernel.tests, few), sources: selectElements(kernel.sources, few) };
  const expected = new Matrix(few.length, few.length, fillAll(small)), got = Matrix.zeros(few.length, few.length);
  using integrator = new GpuIntegrator(gpu);
  await integrator.fill(kernel, [{ rows: few, cols: few, into: got }]);
  const error = got.add(expected, -1).norm() / expected.norm();
  if (!(error < 1e-4)) return { problem: `a test kernel is wrong by ${error.toPrecision(2)}` };
  if (!gpu.software) return { faster: true };

  const start = performance.now();
  fillAll(small);
  const middle = performance.now();
  await integrator.fill(kernel, [{ rows: sequence(order), cols: sequence(order), into: Matrix.zeros(order, order) }]);
  const cpuTime = (middle - start) * (order / few.length) ** 2 / navigator.hardwareConcurrency;
  // On a busy machine the long run is interrupted and the short one is not, so the CPU must win clearly.
  return { faster: performance.now() - middle < 3 * cpuTime };
}

/** The integrator for a backend. */
export async function openIntegrator(options: { backend?: Backend } & RunOptions = {}): Promise<Integrator> {
  const { backend = "auto" } = options;
  if (!["auto", "webgpu", "cpu"].includes(backend)) {
    throw new InputError(`There is no backend "${backend}".`, { remedy: "Choose auto, webgpu or cpu." });
  }
  if (backend === "cpu") return new CpuIntegrator();
  const { gpu, problem, faster } = await tryGpu();
  if (gpu && !problem) return faster || backend === "webgpu" ? new GpuIntegrator(gpu) : new CpuIntegrator();
  if (backend === "webgpu") {
    throw new InputError(`WebGPU cannot be used: ${problem}.`, {
      remedy: "Install a Vulkan driver (mesa-vulkan-drivers on Debian), or choose the cpu backend.",
    });
  }
  if (gpu) options.onWarning?.(`The integrals run on the CPU, as ${gpu.name} failed its self-test: ${problem}.`);
  return new CpuIntegrator();
}
