import assert from "node:assert/strict";
import { join } from "node:path";
import { denoArguments } from "../../bin/permissions.js";
import { sequence } from "../../lib/geometry/clusters.ts";
import { fillAll } from "../../lib/integrals/cpu/kernels.ts";
import { GuardedIntegrator } from "../../lib/integrals/guarded.ts";
import { Gpu } from "../../lib/integrals/webgpu/gpu.ts";
import { LocalDevice } from "../../lib/integrals/webgpu/local_device.ts";
import { trialKernel, VARIANTS, verifyShader } from "../../lib/integrals/webgpu/self_test.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { relativeDifference } from "../support/dipoles.ts";

const kernel = trialKernel({ operator: "K", tests: "dipole", sources: "rwg" }, 50);

/** Fills the kernel, and checks it. */
async function fill(integrator) {
  const into = Matrix.zeros(50, 50);
  await integrator.fill(kernel, [{ rows: sequence(50), cols: sequence(50), into }]);
  assert.ok(relativeDifference(into.data, fillAll(kernel)) < 1e-4);
}

/** A driver that reports no error, and runs nothing. */
function silent({ adapter }) {
  const nothing = () => {};
  const run = ({ results }, read) => Promise.resolve(read(new Float32Array(2 * results)));
  return new Gpu({ adapter, hold: nothing, release: nothing, trim: nothing, run });
}

/** Loses the device after one good fill. */
async function checkLoss(gpu, lose) {
  const warnings = [];
  using integrator = new GuardedIntegrator(gpu, { onWarning: (text) => warnings.push(text) });
  await fill(integrator);
  assert.deepEqual([integrator.backend, warnings], ["webgpu", []]);
  lose();
  await Promise.all([fill(integrator), fill(integrator)]);
  assert.equal(integrator.backend, "cpu");
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /go on with the CPU.*the device was lost/);
}

Deno.test("a device that is lost between submissions leaves the rest to the CPU, and says so once", async () => {
  const local = await LocalDevice.open();
  await checkLoss(new Gpu(local), () => local.device.destroy());
});

Deno.test("so does one that is lost during a submission, which ends the process that holds it", async () => {
  const gpu = await Gpu.request(), { device } = gpu, run = device.run.bind(device);
  await checkLoss(gpu, () => {
    device.run = (...work) => {
      device.run = run;
      const running = run(...work);
      device.host.kill("SIGKILL");
      return running;
    };
  });
});

Deno.test("a command may start that process, and a script that may not still has the GPU", async () => {
  using folder = new Folder();
  folder.write(
    "which.ts",
    `import { tryGpu } from "${import.meta.resolve("../../lib/integrals/open.ts")}";
    const { gpu, problem } = await tryGpu();
    console.log(problem ?? gpu.device.constructor.name);`,
  );
  const deviceOf = async (command) => {
    const [run, ...rest] = denoArguments("which.ts", [command]);
    const { code, stdout } = await folder.run(Deno.execPath(), [run, `--config=${join(ROOT, "deno.json")}`, ...rest]);
    return [code, stdout.trim()];
  };
  assert.deepEqual(await deviceOf("measure"), [0, "HostedDevice"]);
  assert.deepEqual(await deviceOf("compare"), [0, "LocalDevice"]);
});

Deno.test("a shader that returns zeros is caught before its first use, whichever it is", async () => {
  const local = await LocalDevice.open(), warnings = [];
  using integrator = new GuardedIntegrator(silent(local), { onWarning: (text) => warnings.push(text) });
  await fill(integrator);
  assert.match(warnings.join(), /K from rwg to dipole is wrong by 1/);
  assert.equal(VARIANTS.length, 21);
  for (const variant of VARIANTS) {
    await assert.rejects(verifyShader(silent(local), variant), { name: "GpuFailure" });
  }
  local.device.destroy();
});
