import assert from "node:assert/strict";
import { analyse } from "../../lib/analysis/analyse.ts";
import { wavelength } from "../../lib/common/constants.ts";
import { writeField } from "../../lib/formats/field/write.ts";
import { runJob } from "../../lib/job/run.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { readLinkCalibrations } from "../../lib/reading/link.ts";
import { readPairGains } from "../../lib/reading/pairs.ts";
import { readRatings } from "../../lib/reading/standard.ts";
import { transform } from "../../lib/transform/transform.ts";
import { Folder } from "../support/cli.ts";
import { close } from "../support/close.ts";
import { EFFICIENCY, PROBE_DBI, REALISED_DBI, S11, transmission } from "../support/link.ts";
import { arrayProbe } from "../support/probes.ts";

const db = (ratio) => 10 * Math.log10(ratio);

const sweep = (rows) =>
  `# GHz S DB R 50\n${
    rows.map(([f, s21, s11 = -30, s22 = -30]) => `${f} ${s11} 0 ${s21} 0 ${s21} 0 ${s22} 0\n`).join("")
  }`;

Deno.test("S21 and the probe's gain give a lossy dipole's gain, and S11 its radiation efficiency", async () => {
  using folder = new Folder();
  await writeField(folder.file("s21.csv"), transmission(sphereGrid(15, 0.4), { lossDb: 4 }));
  folder.write("through.s2p", sweep([[2, -3], [2.5, -3.5], [3.5, -4.5]]));
  folder.write("antenna.s1p", `# GHz S MA R 50\n2.9 0.5 0\n3 ${S11} 40\n3.1 0.45 80\n`);

  const line = `transform s21.csv -o far.csv --step 10 --probe-gain ${PROBE_DBI}`;
  const found = await folder.json(`${line} --cable-loss through.s2p --s11 antenna.s1p`);
  close(found.gain_dbi, REALISED_DBI, 0.002);
  close(found.ieee_gain_dbi, db(1.5 * EFFICIENCY), 0.002);
  close(found.mismatch_db, -db(1 - S11 ** 2), 1e-6);
  close(found.radiation_efficiency, EFFICIENCY, 0.001);

  const job = { command: "analyse", samples: folder.file("far.csv"), probeGain: PROBE_DBI, cableLoss: 4 };
  close((await runJob({ ...job, distance: 1 })).band.results[0].gainDbi.value, REALISED_DBI, 0.002);
  await assert.rejects(runJob(job), /only with the distance/);
});

Deno.test("a directive probe's model keeps the gain", async () => {
  const probe = arrayProbe(0.05, 0.05), scan = [{ ports: [transmission(sphereGrid(15, 0.25), { probe })], probe }];
  const [calibration] = await readLinkCalibrations({ probeGain: PROBE_DBI }, scan);
  close((await analyse((await transform(scan))[0], { calibration })).gainDbi.value, REALISED_DBI, 0.002);
});

Deno.test("a folder of sweeps gives its own S11, unless cables lie before it", async () => {
  using folder = new Folder();
  const { angles, values } = transmission(sphereGrid(30, 0.4));
  Deno.mkdirSync(folder.file("scan"));
  for (let i = 0; i < values.length / 2; i++) {
    const name = `scan/t${angles[i & ~1]}_p${angles[i | 1]}_${i % 2 ? "phi" : "theta"}.s2p`;
    folder.write(name, `# GHz S RI R 50\n3 0 ${S11} ${values[2 * i]} ${values[2 * i + 1]} 0 0 0.1 0\n`);
  }

  const layout = { samples: folder.file("scan"), names: "t{theta_deg}_p{phi_deg}_{pol}.s2p", scanRadius: 0.4 };
  const job = { command: "transform", ...layout, probeGain: PROBE_DBI };
  close((await runJob(job)).band.results[0].match.radiationEfficiency.value, EFFICIENCY, 0.003);
  assert.equal((await runJob({ ...job, cableLoss: 1 })).band.results[0].match, undefined);
});

Deno.test("a far-field range gives the gain by its distance, and what could be misread is refused", async () => {
  using folder = new Folder();
  const far = transmission(sphereGrid(10));
  await writeField(folder.file("far.csv"), { ...far, values: far.values.map((value) => value / 7) });
  folder.write("probe.csv", `frequency_ghz,gain_dbi,uncertainty_db\n3,${PROBE_DBI},0.2\n`);
  folder.write("short.s2p", sweep([[1, -3], [2, -3]]));

  const job = {
    command: "analyse",
    samples: folder.file("far.csv"),
    probeGain: folder.file("probe.csv"),
    distance: "7 m",
  };
  const { gainDbi } = (await runJob(job)).band.results[0];
  close(gainDbi.value, REALISED_DBI, 0.002);
  close(gainDbi.interval[1] - gainDbi.value, 0.2, 0.002);

  await assert.rejects(runJob({ ...job, cableLoss: -3 }), /could be a loss or a gain/);
  await assert.rejects(runJob({ ...job, cableLoss: folder.file("short.s2p") }), /short.s2p.*does not reach 3 GHz/);
  await assert.rejects(runJob({ ...job, s11: 10 }), /negative/);
  await assert.rejects(runJob({ ...job, inputPower: 1 }), /no effect/);
});

Deno.test("three unlike antennas in pairs give their gains, as certificates that are read back", async () => {
  using folder = new Folder();
  const gains = (f) => [2.1, 6 + f, 15 - f / 2], distances = [20, 25, 30], frequencies = [2, 2.5, 3];
  [[0, 1], [0, 2], [1, 2]].forEach(([a, b], pair) => {
    const path = (f) => 2 * db(wavelength(f * 1e9) / (4 * Math.PI * distances[pair]));
    folder.write(
      `${pair}.s2p`,
      sweep(frequencies.map((f) => [f, gains(f)[a] + gains(f)[b] + path(f), -10 - a, -10 - b])),
    );
  });

  const line = `gain 0.s2p 1.s2p 2.s2p ${distances.map((r) => `--distance ${r}`).join(" ")} --uncertainty 0.2`;
  const { antennas } = await folder.json(`${line} -o a.csv -o b.csv -o c.csv`);
  for (const [i, name] of ["a", "b", "c"].entries()) {
    const [rating] = await readRatings(folder.file(`${name}.csv`), [2.5e9]);
    close(rating.gainDbi, gains(2.5)[i], 1e-3);
    close(rating.uncertaintyDb, 0.1 * Math.sqrt(3), 1e-3);
    close(antennas[i].results[0].mismatch_db, -db(1 - 10 ** (-1 - i / 10)), 1e-6);
  }
  await assert.rejects(readPairGains(["0.s2p", "1.s2p"], { distance: 3 }), /three pairs/);
});

Deno.test("two like dipoles give their gain, within the uncertainty that their nearness adds", async () => {
  using folder = new Folder();
  for (const [wavelengths, isWarned] of [[0.6, true], [10, false]]) {
    const kr = 2 * Math.PI * wavelengths, s21 = db((1.5 / (2 * kr)) ** 2 * (1 - kr ** -2 + kr ** -4)), warnings = [];
    folder.write("pair.s2p", sweep([[3, s21 - 2]]));
    const options = { distance: `${wavelengths} lambda`, cableLoss: 2, onWarning: (text) => warnings.push(text) };
    const [[{ gainDbi, uncertaintyDb, mismatchDb }]] = await readPairGains([folder.file("pair.s2p")], options);
    close(gainDbi, db(1.5), uncertaintyDb);
    assert(uncertaintyDb < 2 * Math.abs(gainDbi - db(1.5)) && mismatchDb === undefined);
    assert.equal(warnings.length > 0, isWarned);
  }
});
