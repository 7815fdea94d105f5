import { describeLibrary } from "../../ffi/library.ts";
import { seededRandom } from "../common/random.ts";
import { factorLu } from "../linalg/factor.ts";
import { Matrix } from "../linalg/matrix.ts";
import { tryGpu } from "./open.ts";
import type { Gpu } from "./webgpu/gpu.ts";
import { VARIANTS, verifyShader } from "./webgpu/self_test.ts";

/** The libraries and devices in use, and whether each passed its self-test. */
export interface Diagnosis {
  /** OpenBLAS, with `advice` on what would make it faster. */
  blas: {
    path?: string;
    config?: string;
    kernels?: string;
    threads?: number;
    advice?: string[];
    ok: boolean;
    problem?: string;
  };
  /** The WebGPU adapter. If it is not `ok`, integrals run on the CPU. */
  gpu: { adapter?: string; software: boolean; ok: boolean; problem?: string };
}

/**
 * Tests OpenBLAS and each of the WebGPU adapter's shaders against plain arithmetic.
 *
 * @example
 * ```ts
 * import { diagnose } from "nearfar";
 *
 * const { blas, gpu } = await diagnose();
 * console.log(blas.kernels, blas.ok, gpu.adapter, gpu.ok);
 * ```
 */
export async function diagnose(): Promise<Diagnosis> {
  const { gpu, problem: refusal } = await tryGpu();
  const problem = refusal ?? await diagnoseShaders(gpu!);
  return {
    blas: await diagnoseBlas(),
    gpu: { adapter: gpu?.name, software: gpu?.software ?? false, ok: !problem, problem },
  };
}

async function diagnoseShaders(gpu: Gpu): Promise<string | undefined> {
  try {
    for (const variant of VARIANTS) await verifyShader(gpu, variant);
  } catch (error) {
    return (error as Error).message;
  }
}

async function diagnoseBlas(): Promise<Diagnosis["blas"]> {
  try {
    const description = describeLibrary(), order = 400, random = seededRandom(1);
    for (const precision of ["single", "double"] as const) {
      const a = Matrix.gaussian(order, order, random, precision), x = Matrix.gaussian(order, 1, random, precision);
      const b = Matrix.zeros(order, 1, precision);
      for (let j = 0; j < order; j++) b.add(a.columnRange(j, 1), x.get(j, 0));
      const error = (await (await factorLu(a)).solve(b)).add(x, -1).norm() / x.norm();
      if (!(error < (precision === "single" ? 1e-2 : 1e-10))) {
        const problem = `A ${precision}-precision solve is wrong by ${error}. Try OPENBLAS_CORETYPE=Haswell.`;
        return { ...description, ok: false, problem };
      }
    }
    return { ...description, ok: true };
  } catch (error) {
    return { ok: false, problem: (error as Error).message };
  }
}
