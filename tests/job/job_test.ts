// Hertzian dipoles in free space, whose fields and figures are known in closed form.
import assert from "node:assert/strict";
import { compareFields, readFields, runJob, sphereGrid, writeField } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

const BAND = [2.8e9, 3e9, 3.2e9];
const BOX = "[box]\ncenter = [0, 0, 0]\nsize = [0.03, 0.03, 0.03]\n";
const PORTS = { H: [1, 0, 0], V: [0, 0, 1] };

function fields(points, moment = 1e-3, ports = PORTS) {
  return BAND.flatMap((frequency) =>
    Object.entries(ports).map(([port, direction]) => (
      { ...dipoleField([dipole("electric", [0.004, 0, 0], direction, [moment, 0])], frequency, points), port }
    ))
  );
}

async function range() {
  const folder = new Folder();
  folder.write("any.toml", BOX);
  await writeField(folder.file("band.csv"), fields(sphereGrid(20, 0.5)));
  const fit = { command: "reconstruct", basis: folder.file("any.toml"), samples: folder.file("band.csv") };
  return Object.assign(folder, { fit });
}

Deno.test("a job that was saved as JSON fits, calibrates and writes every frequency and port", async () => {
  using folder = await range();
  await writeField(folder.file("standard.csv"), fields(sphereGrid(20, 0.5), 2e-3, { V: PORTS.V }));
  const gain = { gainStandard: folder.file("standard.csv"), standardGain: 1.761 };
  const job = { ...folder.fit, ...gain, output: folder.file("far.csv"), step: 30, report: folder.file("far.html") };

  const { band } = await runJob(JSON.parse(JSON.stringify(job)));
  const truths = fields(sphereGrid(30)), label = ({ frequency, port }) => [frequency, port];
  assert.deepEqual(band.results.map(label), truths.map(label));
  for (const { gainDbi } of band.results) close(gainDbi.value, 1.761 - 6.021, 0.02);
  for (const [i, field] of (await readFields(job.output)).entries()) {
    assert.ok(compareFields({ ...field, zone: "far" }, truths[i]).total < 2e-3);
  }
  assert.match(folder.read("far.html"), /Across the band/);
});

Deno.test("a band takes the antenna alone at each of its frequencies", async () => {
  using folder = await range();
  const ports = { V: PORTS.V },
    [isolated, samples, reference] = ["alone", "few", "truth"].map((name) => folder.file(`${name}.csv`));
  await writeField(isolated, fields(sphereGrid(20, 0.5), 1e-3, ports));
  await writeField(samples, fields(sphereGrid(90, 0.5), 1e-3, ports));
  await writeField(reference, fields(sphereGrid(30), 1e-3, ports));

  const { band } = await runJob({ ...folder.fit, samples, isolated, reference });
  assert.ok(band.results.length === 3 && band.results.every(({ comparison }) => comparison.total < 2e-3));
});

Deno.test("a limit is unjudged where a frequency was not fitted", async () => {
  using folder = await range();
  const limits = ["", 'band = ["3 GHz", "3 GHz"]'].map((band) =>
    `[[limit]]\nfigure = "directivity_dbi"\nmin = 1\n${band}\n`
  );
  folder.write("spec.toml", limits.join(""));
  const verdicts = async (frequencies, more) => {
    folder.write("any.toml", `frequencies = [${frequencies}]\n${BOX}`);
    const { band } = await runJob({ ...folder.fit, port: "V", limits: folder.file("spec.toml"), ...more });
    return [band.results.length, ...band.limits.results.map(({ status }) => status)];
  };
  assert.deepEqual(await verdicts([3e9]), [1, "unjudged", "pass"]);
  assert.deepEqual(await verdicts(BAND, { frequency: 3e9 }), [1, "pass", "pass"]);
  assert.deepEqual(await verdicts([...BAND, 3.4e9]), [3, "unjudged", "pass"]);
});

Deno.test("the standard of a scan that is found to be conjugated is conjugated too", async () => {
  using folder = new Folder();
  // An end-fire pair seen from close by: conjugated, its near field is that of an antenna of another gain.
  const pair = [-1, 1].map((side) => dipole("electric", [0, 0, 0.0125 * side], [1, 0, 0], side < 0 ? [0, 1] : [1, 0]));
  const scan = dipoleField(
    pair.map((each) => ({ ...each, position: each.position.with(0, 0.06) })),
    3e9,
    sphereGrid(15, 0.15),
  );
  folder.write("case.toml", `frequency = "3 GHz"\n[box]\ncenter = [0.06, 0, 0]\nsize = [0.03, 0.03, 0.045]\n`);
  await writeField(folder.file("scan.csv"), { ...scan, values: scan.values.map((x, at) => at % 2 ? -x : x) });

  // With the antenna as its own standard, the gain that comes out is the one that is given.
  const [basis, samples] = ["case.toml", "scan.csv"].map((name) => folder.file(name));
  const { results, band } = await runJob({
    command: "reconstruct",
    basis,
    samples,
    gainStandard: samples,
    standardGain: 4,
  });
  assert.ok(results[0].conjugated);
  close(band.results[0].gainDbi.value, 4, 0.02);
});

Deno.test("a transform finds the excitation of an array's elements, as a fit does", async () => {
  using folder = new Folder();
  const places = [-0.04, 0, 0.04], amplitudes = [1, 0.5, 1];
  const array = places.map((x, i) => dipole("electric", [x, 0, 0], [0, 0, 1], [amplitudes[i], 0]));
  await writeField(folder.file("scan.csv"), dipoleField(array, 3e9, sphereGrid(15, 0.5)));
  folder.write("elements.csv", `x_m,y_m,z_m\n${places.map((x) => `${x},0,0\n`).join("")}`);

  const { elements } = await folder.json("transform scan.csv -o far.csv --step 30 --elements elements.csv");
  close(elements[1].level_db - elements[0].level_db, -6.02, 0.2);
});

Deno.test("a transform removes what --correct allows, and says so as a fit does", async () => {
  using folder = new Folder();
  const scan = dipoleField([dipole("electric", [0.05, 0.02, 0.03], [1, 0, 0])], 3e9, sphereGrid(10, 0.5));
  await writeField(folder.file("scan.csv"), { ...scan, values: scan.values.map((x, at) => at % 4 < 2 ? x : 1.05 * x) });

  const line = "transform scan.csv -o far.csv --step 30";
  const { corrections, directivity_dbi } = await folder.json(line);
  close(corrections.channels.gain_db, 20 * Math.log10(1.05), 0.02);
  close(directivity_dbi, 1.761, 0.01);
  assert.deepEqual((await folder.json(`${line} --correct none`)).corrections, {});
});

Deno.test("a setting that a job would ignore is refused", async () => {
  using folder = await range();
  const { samples } = folder.fit;
  for (
    const [job, message] of [
      [{ ...folder.fit, degree: 3 }, /`degree` would have no effect in `reconstruct`/],
      [{ ...folder.fit, ground: 0 }, /`ground` would have no effect/],
      [{ ...folder.fit, stepp: 5 }, /`stepp` would have no effect/],
      [{ ...folder.fit, step: 5 }, /without the option `output`/],
      [{ ...folder.fit, port: "V", currents: folder.file("x.vtu") }, /for one frequency, and there are 3/],
      [{ command: "transform", samples, align: true }, /`align` would have no effect in `transform`/],
      [{ command: "fit", samples }, /There is no job/],
    ]
  ) await assert.rejects(runJob(job), { name: "InputError", message });
});
