import assert from "node:assert/strict";
import { sequence } from "../../lib/geometry/clusters.ts";
import { radiateAll } from "../../lib/integrals/cpu/kernels.ts";
import { Gpu } from "../../lib/integrals/webgpu/gpu.ts";
import { GpuIntegrator } from "../../lib/integrals/webgpu/integrator.ts";
import { trialKernel } from "../../lib/integrals/webgpu/self_test.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { relativeDifference } from "../support/dipoles.ts";
import { asHardware } from "../support/gpu.ts";

const VARIANT = { operator: "K", tests: "dipole", sources: "rwg" };

function radiation(currents, targets) {
  const spread = (length, from) => new Float64Array(length).map((_, i) => from + Math.sin(i * i));
  const sources = { positions: spread(3 * currents, 0), moments: spread(6 * currents, 0) };
  return { operator: "L", wavenumber: 6, sources, targets: spread(3 * targets, 4), far: false };
}

/** Lists what is sent to the device. */
function watched(gpu) {
  const sent = [], run = gpu.run.bind(gpu);
  gpu.run = (submission, read) => (sent.push(submission), run(submission, read));
  return sent;
}

/** The seconds of each command buffer of `work`, on a simulated adapter that does `rate` of `sizeOf` a second. */
async function secondsAt(rate, sizeOf, work) {
  const { adapter } = (await asHardware()).device, nothing = () => {}, seconds = [];
  let clock = 0;
  const run = async (submission, read) => {
    await Promise.resolve();
    seconds.push(...submission.commands.map((dispatches) => sizeOf(submission, dispatches) / rate));
    clock += 10 + 1000 * seconds.slice(-submission.commands.length).reduce((a, b) => a + b);
    read(new Float32Array(2 * submission.results));
  };
  using stack = new DisposableStack();
  performance.now = () => clock;
  stack.defer(() => delete performance.now);
  await work(new GpuIntegrator(new Gpu({ adapter, hold: nothing, release: nothing, trim: nothing, run })));
  return seconds;
}

Deno.test("no command buffer nears a watchdog's 2 s on a slow adapter, and a fast one gets large ones", async () => {
  const values = ({ results }, dispatches) => results / 3 * 16383 * dispatches.length;
  const radiate = (integrator) => integrator.radiate(radiation(20 * 16383, 60_000));
  for (const rate of [1e8, 3e9]) {
    const longest = Math.max(...await secondsAt(rate, values, radiate));
    assert.ok(longest > 0.05 && longest < 0.3, `${longest} s at ${rate} values a second`);
  }
  assert.ok(Math.max(...await secondsAt(1e12, values, radiate)) * 1e12 > 4e9);

  const block = { rows: sequence(2048), cols: sequence(2048), into: Matrix.zeros(2048, 2048) };
  const fill = (integrator) => integrator.fill(trialKernel(VARIANT, 2048), [block, block, block]);
  const entries = ({ results }) => results;
  assert.ok(Math.max(...await secondsAt(3e6, entries, fill)) < 0.4);
  assert.ok((await secondsAt(1e9, entries, fill)).length <= 4);
});

Deno.test("currents that are shared among command buffers give the whole field", async () => {
  const gpu = await asHardware({ sources: 63 }), sent = watched(gpu), work = radiation(200, 1100);
  using integrator = new GpuIntegrator(gpu);
  assert.ok(relativeDifference(await integrator.radiate(work), radiateAll(work)) < 1e-4);
  assert.deepEqual(sent.map(({ commands }) => commands.length), [4, 4]);
});

Deno.test("many small blocks take one dispatch, and a matrix's tests are sent to the device once", async () => {
  const gpu = await asHardware(), sent = watched(gpu), kernel = trialKernel(VARIANT, 50);
  gpu.paceOf = () => ({ budget: gpu.profile.entries, record() {} });
  using integrator = new GpuIntegrator(gpu);
  const block = () => ({ rows: sequence(50), cols: sequence(50), into: Matrix.zeros(50, 50) });
  const blocks = Array.from({ length: 100 }, block);
  await integrator.fill(kernel, blocks);
  await integrator.fill(kernel, [block()]);
  assert.deepEqual(sent.map(({ commands }) => commands.flat().length), [1, 1]);
  assert.ok(typeof sent[0].tests === "number" && sent[1].tests === sent[0].tests);
  assert.deepEqual(blocks[99].into.data, blocks[0].into.data);
});
