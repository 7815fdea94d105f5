/** A laboratory's options together, on a short dipole whose figures are known. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { budgetText } from "../../cli/support/budget_text.ts";
import { convertField } from "../../lib/formats/field/convert.ts";
import { readField } from "../../lib/formats/field/read.ts";
import { runJob } from "../../lib/job/run.ts";
import { Folder } from "../support/cli.ts";
import { assertNear } from "../web/fixtures.ts";

const WAVELENGTH = 299792458 / 3e9, K = 2 * Math.PI / WAVELENGTH;

/** S21 at 1 m in the beam of a dipole of 60 % efficiency, to a probe of 10 dBi. */
const S21 = WAVELENGTH / (4 * Math.PI) * Math.sqrt(0.9 * 10), GAIN_DBI = 10 * Math.log10(0.9);

/** A table of a sphere, or with two `turns` of a cut, whose other cells follow from sin θ. */
function tableIn(folder: Folder, names: string, cells: (sine: number) => number[], turns = 18): string {
  const rows = [`theta_deg,phi_deg,frequency_hz,${names}`];
  for (let theta = 0; theta <= 180; theta += turns > 2 ? 15 : 5) {
    for (let turn = 0; turn < turns; turn++) {
      rows.push([theta, 360 * turn / turns, 3e9, ...cells(Math.sin(theta * Math.PI / 180) + 1e-9)].join());
    }
  }
  Deno.writeTextFileSync(folder.file("table.csv"), rows.join("\n"));
  return folder.file("table.csv");
}

Deno.test("a written MSI file has the calibrated gain, and CST's the powers that give it", async () => {
  using folder = new Folder();
  // At 1 m, E_θ is sin θ·(1 − 1/k² − j/k)·exp(−jk), and the last factor changes no level.
  const cells = (sine: number): number[] => [1, S21 * sine * (1 - K ** -2), -S21 * sine / K, 0, 0];
  const samples = tableIn(folder, "r_m,etheta_re,etheta_im,ephi_re,ephi_im", cells);
  const written = async (name: string): Promise<string> => {
    await runJob({ command: "transform", samples, probeGain: 10, s11: -10, step: 5, output: folder.file(name) });
    return await Deno.readTextFile(folder.file(name));
  };

  assertNear(Number(/^GAIN (\S+) dBi/m.exec(await written("far.msi"))![1]), GAIN_DBI, 0.01);

  const [, ...powers] = /Stimulated Power.*\s+(\S+)\s+(\S+)\s+(\S+)/.exec(await written("far.ffs"))!.map(Number);
  assertNear(powers[0] / powers[2], 0.6, 1e-3);
  assertNear(powers[1] / powers[2], 0.9, 1e-3);
});

Deno.test("a table of gain may name the polarisation last, and takes no probe's gain", async () => {
  using folder = new Folder();
  const cells = (sine: number): number[] => [GAIN_DBI + 20 * Math.log10(sine), -200];
  const samples = tableIn(folder, "gain_dbi_theta,gain_dbi_phi", cells);

  const { band } = await runJob({ command: "analyse", samples });
  assertNear(band.results[0].efficiency!.value, 0.6, 1e-3);
  await assert.rejects(runJob({ command: "analyse", samples, probeGain: 10, distance: 1 }), /this file holds gain/);
});

Deno.test("a cut's gain has the stated uncertainty, once nothing is higher off it", async () => {
  using folder = new Folder();
  const samples = tableIn(folder, "re,im", (sine) => [S21 * sine, 0], 2), budget = folder.file("budget.toml");
  await Deno.writeTextFile(budget, `[[term]]\nterm = "probe_gain"\ndb = 0.3\nk = 2\n`);
  const job = { command: "analyse", samples, probeGain: 10, distance: 1, budget } as const;

  const open = (await runJob(job)).band.results;
  assert.equal(open[0].gainDbi!.interval![1], Infinity);
  assert.match(budgetText(open)!, /0\.3 dB, normal +0\.15 /);

  const [{ gainDbi }] = (await runJob({ ...job, unmeasured: "zero" })).band.results;
  assertNear(gainDbi!.interval![1], GAIN_DBI + 0.3, 0.01);
});

Deno.test("a fit that finds no phase refuses a format that needs one, and keeps its levels", async () => {
  using folder = new Folder();
  const samples = tableIn(folder, "r_m,etheta_mag,ephi_mag", (sine) => [1, sine, 1e-4]), basis = folder.file("a.toml");
  await Deno.writeTextFile(basis, `frequency = 3e9\n[box]\ncenter = [0, 0, 0]\nsize = [0.03, 0.03, 0.03]\n`);
  const [output, table] = [folder.file("far.cut"), folder.file("directions.csv")];

  await assert.rejects(
    runJob({ command: "reconstruct", basis, samples, output, table, step: 30 }),
    /far\.cut needs the phase.*levels are in .*far\.levels\.csv/s,
  );
  assert.deepEqual([existsSync(output), existsSync(table)], [false, true]);
  const { values } = await readField(folder.file("far.levels.csv"));
  assertNear(Math.max(...values), 1, 0.03);
});

Deno.test("compare says when one factor is most of the error", async () => {
  using folder = new Folder();
  const names = "etheta_re,etheta_im,ephi_re,ephi_im";
  await Deno.rename(tableIn(folder, names, (sine) => [0, sine, 0, 0]), folder.file("turned.csv"));
  tableIn(folder, names, (sine) => [sine, 0, 0, 0]);
  const { stderr } = await folder.nearfar("compare turned.csv table.csv");
  assert.match(stderr, /Most of the error is one factor/);
});

Deno.test("a folder's S11 is not lost in silence, and a component is named once", async () => {
  using folder = new Folder();
  Deno.mkdirSync(folder.file("cut"));
  for (const angle of [0, 10, 20]) folder.write(`cut/${angle}.s2p`, "# GHz S RI R 50\n3 0.5 0 0.1 0 0.1 0 0 0\n");
  const [input, output] = [folder.file("cut"), folder.file("cut.csv")];
  const names = "{theta_deg}.s2p", warnings: string[] = [];

  await convertField(input, output, { names, onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /S11 is not written/);
  await assert.rejects(convertField(input, output, { names, parameter: "etheta=S21,etheta=S12" }), /component twice/);
});
