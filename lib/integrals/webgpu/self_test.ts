/** Some drivers return zeros with no error, so each shader is checked against the CPU before it is first trusted. */
import { seededRandom } from "../../common/random.ts";
import { rounded } from "../../common/wording.ts";
import { sequence } from "../../geometry/clusters.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { fillAll, radiateAll } from "../cpu/kernels.ts";
import { type Elements, elementWidth } from "../elements.ts";
import type { Kernel, Radiation } from "../integrator.ts";
import type { Gpu } from "./gpu.ts";
import { GpuIntegrator } from "./integrator.ts";
import type { Variant } from "./shaders.ts";

/** The tests that each kind of source meets. */
const TESTS_OF = {
  rwg: ["rwg", "rotated", "dipole", "direction"],
  rotated: ["rwg", "dipole", "direction"],
  dipole: ["dipole", "direction"],
} as const;

/** Every shader that can be run. */
export const VARIANTS: Variant[] = (["L", "K"] as const).flatMap((operator): Variant[] => [
  ...(["rwg", "rotated", "dipole"] as const).flatMap((sources) =>
    TESTS_OF[sources].map((tests) => ({ operator, tests, sources }))
  ),
  { operator, tests: "rwg", sources: "rwg", lossy: true },
]).concat({ operator: "L", tests: "rwg", sources: "rwg", blended: true });

/** A kernel between random elements, with the tests clear of the sources. */
export function trialKernel({ operator, tests, sources, lossy, blended }: Variant, order: number): Kernel {
  const random = seededRandom(1);
  const elements = (kind: Elements["kind"], start: number): Elements => ({
    kind,
    data: new Float64Array(elementWidth(kind) * order).map(() => start + random.uniform()),
  });
  const attenuation = lossy ? 1 : undefined;
  const kernel = { operator, wavenumber: 6, attenuation, tests: elements(tests, 2), sources: elements(sources, 0) };
  for (let at = 0; tests === "direction" && at < 6 * order; at += 6) {
    const angle = 2 * Math.PI * random.uniform();
    kernel.tests.data.set([0.6 * Math.cos(angle), 0.6 * Math.sin(angle), 0.8], at);
  }
  return blended ? { ...kernel, blend: new Float64Array(order).map(random.uniform) } : kernel;
}

/** More than one workgroup, and not a whole number of them. */
const ORDER = 37;

const verdicts = new WeakMap<Gpu, Map<string, Promise<void>>>();

/** Tests a shader, once for each device. If it is wrong the device is retired, and this throws `GpuFailure`. */
export function verifyShader(gpu: Gpu, variant: Variant): Promise<void> {
  const { operator, sources, tests, lossy, blended } = variant;
  const name = `${operator} from ${sources} to ${tests}${lossy ? ", with loss" : blended ? ", with K" : ""}`;
  const known = verdicts.get(gpu) ?? new Map<string, Promise<void>>();
  verdicts.set(gpu, known);
  const judge = (error: number): void => {
    if (!(error < 1e-4)) throw gpu.fail(`its test of the kernel ${name} is wrong by ${rounded(error, 2)}`);
  };
  if (!known.has(name)) known.set(name, errorOf(gpu, trialKernel(variant, ORDER)).then(judge));
  return known.get(name)!;
}

async function errorOf(gpu: Gpu, kernel: Kernel): Promise<number> {
  using integrator = new GpuIntegrator(gpu);
  const difference = (got: Matrix, expected: Matrix): number => got.add(expected, -1).norm() / expected.norm();
  if (kernel.sources.kind !== "dipole") {
    const into = Matrix.zeros(ORDER, ORDER);
    await integrator.fill(kernel, [{ rows: sequence(ORDER), cols: sequence(ORDER), into }]);
    return difference(into, new Matrix(ORDER, ORDER, fillAll(kernel)));
  }
  const places = ({ data }: Elements): Float64Array => data.filter((_, at) => at % 6 < 3);
  const radiation: Radiation = {
    operator: kernel.operator,
    wavenumber: kernel.wavenumber,
    sources: { positions: places(kernel.sources), moments: kernel.sources.data },
    targets: places(kernel.tests),
    far: kernel.tests.kind === "direction",
  };
  return difference(Matrix.vector(await integrator.radiate(radiation)), Matrix.vector(radiateAll(radiation)));
}
