import assert from "node:assert/strict";
import { sequence } from "../../lib/geometry/clusters.ts";
import { fillAll } from "../../lib/integrals/cpu/kernels.ts";
import { GuardedIntegrator } from "../../lib/integrals/guarded.ts";
import { Gpu } from "../../lib/integrals/webgpu/device.ts";
import { GpuIntegrator } from "../../lib/integrals/webgpu/integrator.ts";
import { trialKernel, VARIANTS, verifyShader } from "../../lib/integrals/webgpu/self_test.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { relativeDifference } from "../support/dipoles.ts";

const kernel = trialKernel({ operator: "K", tests: "dipole", sources: "rwg" }, 50);

/** Fills the kernel, and checks it. */
async function fill(integrator) {
  const into = Matrix.zeros(50, 50);
  await integrator.fill(kernel, [{ rows: sequence(50), cols: sequence(50), into }]);
  assert.ok(relativeDifference(into.data, fillAll(kernel)) < 1e-4);
}

/** A driver that reports no error, and runs nothing. */
function silent(gpu) {
  gpu.run = ({ results }, _, read) => Promise.resolve(read(new Float32Array(2 * results)));
  return gpu;
}

Deno.test("a lost device leaves the rest to the CPU, and says so once", async () => {
  const gpu = await Gpu.request(), warnings = [];
  using integrator = new GuardedIntegrator(gpu, { onWarning: (text) => warnings.push(text) });
  await fill(integrator);
  assert.deepEqual([integrator.backend, warnings], ["webgpu", []]);
  gpu.device.destroy();
  await Promise.all([fill(integrator), fill(integrator)]);
  assert.equal(integrator.backend, "cpu");
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /go on with the CPU.*the device was lost/);
});

Deno.test("a shader that returns zeros is caught before its first use, whichever it is", async () => {
  const { device, name } = await Gpu.request(), warnings = [];
  using integrator = new GuardedIntegrator(silent(new Gpu(device, name, true)), {
    onWarning: (text) => warnings.push(text),
  });
  await fill(integrator);
  assert.match(warnings.join(), /K from rwg to dipole is wrong by 1/);
  assert.equal(VARIANTS.length, 18);
  for (const variant of VARIANTS) {
    await assert.rejects(verifyShader(silent(new Gpu(device, name, true)), variant), { name: "GpuFailure" });
  }
  device.destroy();
});

Deno.test("many small blocks take one dispatch, and a matrix's tests are sent to the device once", async () => {
  const { device, name } = await Gpu.request(), gpu = new Gpu(device, name, false), sent = [];
  const run = gpu.run.bind(gpu);
  gpu.run = (submission, ...rest) => (sent.push(submission), run(submission, ...rest));
  using integrator = new GpuIntegrator(gpu);
  const blocks = Array.from(
    { length: 100 },
    () => ({ rows: sequence(50), cols: sequence(50), into: Matrix.zeros(50, 50) }),
  );
  await integrator.fill(kernel, blocks);
  await fill(integrator);
  assert.deepEqual(sent.map(({ dispatches }) => dispatches.length), [1, 1]);
  assert.ok(sent[0].tests instanceof GPUBuffer && sent[1].tests === sent[0].tests);
  assert.deepEqual(blocks[99].into.data, blocks[0].into.data);
});
