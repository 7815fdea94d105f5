// A script that takes the defaults gets what the command does, on a case with a probe and a blocked cone.
import assert from "node:assert/strict";
import * as nearfar from "../../mod.ts";
import { relativeDifference } from "../support/dipoles.ts";
import { CASE, FREQUENCY, SCAN_RADIUS, workedExample } from "../support/worked_example.ts";

Deno.test("scripts and commands give the same results", async (test) => {
  using folder = await workedExample();
  const json = async (line) => JSON.parse((await folder.nearfar(`${line} --json`)).stdout);
  const written = (name) => nearfar.readField(folder.file(name));
  const near = (found, wanted) => assert.ok(Math.abs(found / wanted - 1) < 1e-3, `${found} is not ${wanted}`);

  folder.write("probed.toml", CASE.replace("[scan]", '[scan]\nprobe = "WR284"\ntheta_max = 150'));
  const spec = await nearfar.readCase(folder.file("probed.toml"));
  const basis = await nearfar.buildBasis(spec);
  const probe = await nearfar.readProbe("WR284", FREQUENCY);
  const scan = await (await nearfar.simulate(spec)).fieldAt(nearfar.sphereGrid(15, SCAN_RADIUS), { probe });
  await nearfar.saveBasis(folder.file("probed.basis"), basis);
  await nearfar.writeField(folder.file("probed.csv"), nearfar.addNoise(scan, 60, 1));
  const samples = await nearfar.readSamples(folder.file("probed.csv"), { basis });

  await test.step("reconstruct", async () => {
    const said = await json("reconstruct probed.basis probed.csv -o fit.csv --step 30");
    const fit = await nearfar.reconstruct(basis, samples);
    assert.ok(relativeDifference((await fit.farField({ step: 30 })).values, (await written("fit.csv")).values) < 1e-6);
    near(fit.estimate.total, said.estimated_error);
    near((await nearfar.analyse(fit)).figures.directivityDbi.value, said.directivity_dbi);
  });

  await test.step("plan", async () => {
    const said = await json("plan probed.basis --count 12 -o points.csv");
    const plan = await nearfar.planSamples(basis, { count: 12 });
    const { positions } = await nearfar.readPoints(folder.file("points.csv"));
    assert.ok(relativeDifference(plan.points.positions, positions) < 1e-9);
    near(plan.expectedError, said.expected_error);
  });

  await test.step("study", async () => {
    const said = await json("study probed.basis probed.csv --reference reference.csv --steps 30 --methods 1,swe");
    const options = { steps: [30], methods: ["1", "swe"] };
    const { rows } = await nearfar.study(basis, samples, await written("reference.csv"), options);
    rows.forEach(({ error }, i) => near(error.total, said.rows[i].error.total));
  });

  await test.step("a radius that contradicts the case's is warned of", async () => {
    const warnings = [];
    folder.write("bare.csv", "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im\n30,0,1,0,0,1\n");
    await nearfar.readSamples(folder.file("bare.csv"), { basis, radius: 500, onWarning: (w) => warnings.push(w) });
    assert.match(warnings.join(), /case says 0.5 m/);
  });
});
