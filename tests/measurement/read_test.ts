import assert from "node:assert/strict";
import { buildModel, readCalibrations, readMeasurements, sphereGrid, writeField } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { dipole, dipoleField, probeReadings } from "../support/dipoles.ts";
import { arrayProbe } from "../support/probes.ts";

const SOURCE = [dipole("electric", [0, 0, 0], [1, 0, 0])];
const BARE = "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im\n90,0,1,0,0,0\n90,90,0,0,1,0\n";

Deno.test("a case gives a scan its radius, probe and cone, and a radius far from the case's is warned of", async () => {
  using folder = new Folder();
  folder.write("bare.csv", BARE);
  const scan = { radius: 0.453, thetaMax: 150, probe: "WR284" };
  const model = await buildModel({ frequencies: [3e9], boxes: [], sources: SOURCE, scan });
  const warnings = [], options = { model, onWarning: (text) => warnings.push(text) };

  const [{ ports: [samples], thetaMax, probe }] = await readMeasurements(folder.file("bare.csv"), options);
  assert.deepEqual([samples.positions[0], samples.frequency, thetaMax, probe.length > 1], [0.453, 3e9, 150, true]);
  const plain = { ...options, model: { ...model, scan: { radius: 0.453 } } };
  await readMeasurements(folder.file("bare.csv"), { ...plain, radius: 0.46 });
  assert.deepEqual(warnings, []);
  await readMeasurements(folder.file("bare.csv"), { ...plain, radius: 453 });
  assert.match(warnings[0], /453 m, but the case says 0\.453 m/);
});

Deno.test("one scan of a standard does not calibrate a whole band", async () => {
  using folder = new Folder();
  const band = [2e9, 3e9].map((frequency) => ({ ports: [dipoleField(SOURCE, frequency, sphereGrid(30, 1))] }));
  folder.write("bare.csv", BARE);
  await writeField(folder.file("one.csv"), band[0].ports[0]);
  await assert.rejects(readCalibrations({ scan: folder.file("bare.csv"), rating: 2 }, band), /which frequency/);
  await assert.rejects(readCalibrations({ scan: folder.file("one.csv"), rating: 2 }, band), /not the frequency 3 GHz/);
});

Deno.test("a standard scanned at every second frequency is interpolated, within its interval", async () => {
  using folder = new Folder();
  const frequencies = Array.from({ length: 13 }, (_, i) => 2e9 + 2e7 * i);
  const scans = frequencies.map((frequency) => {
    const scan = dipoleField(SOURCE, frequency, sphereGrid(30, 1)), ripple = 1 + 0.03 * Math.sin(frequency / 3e7);
    return { ...scan, values: scan.values.map((value) => ripple * value) };
  });
  const band = scans.map((scan) => ({ ports: [scan] }));
  const calibrated = async (standards) => {
    await writeField(folder.file("standard.csv"), standards);
    return await readCalibrations({ scan: folder.file("standard.csv"), rating: 1.76 }, band);
  };

  const truth = await calibrated(scans);
  for (const [stride, widest] of [[2, 0.5], [12, 1]]) {
    (await calibrated(scans.filter((_, i) => i % stride === 0))).forEach(({ scale, uncertaintyDb }, i) => {
      const error = Math.abs(10 * Math.log10(scale / truth[i].scale));
      assert(error <= uncertaintyDb && uncertaintyDb < (i % stride ? widest : 0.001), `${error}, ${uncertaintyDb}`);
    });
  }
  await assert.rejects(calibrated(scans.slice(1)), /not the frequency 2 GHz/);
});

Deno.test("a port or a frequency with no readings is listed with the others, and refused alone", async () => {
  using folder = new Folder();
  const rows = ["1,0,0,0,2e9,A", "nan,nan,nan,nan,2e9,B", "1,0,0,0,3e9,A", ",,,,3e9,A", "1,0,0,0,3e9,B", ",,,,4e9,A"];
  const header = "theta_deg,phi_deg,r_m,etheta_re,etheta_im,ephi_re,ephi_im,frequency_hz,port\n";
  folder.write("scan.csv", header + rows.map((row, i) => `90,${i},1,${row}\n`).join(""));
  const missing = async (options) => (await readMeasurements(folder.file("scan.csv"), options))[0].ports[0].missing;

  assert.deepEqual(await missing({}), [{ frequency: 2e9, port: "B" }, { frequency: 4e9, port: "A" }]);
  assert.deepEqual(await missing({ port: "B" }), [{ frequency: 2e9, port: "B" }]);
  assert.equal(await missing({ frequency: 3e9 }), undefined);
  await assert.rejects(missing({ frequency: 4e9 }), /Every row of the port "A" at 4 GHz/);
});

Deno.test("a standard at other frequencies is corrected for the scan's probe", async () => {
  using folder = new Folder();
  const probe = arrayProbe(0.05, 0.05), points = sphereGrid(15, 0.4);
  const [below, own, above] = [2.98e9, 3e9, 3.02e9].map((frequency) => probeReadings(SOURCE, frequency, points, probe));
  const scaleFrom = async (standards) => {
    await writeField(folder.file("standard.csv"), standards);
    return (await readCalibrations({ scan: folder.file("standard.csv"), rating: 1.76 }, [{ ports: [own], probe }]))[0]
      .scale;
  };
  assert(Math.abs(await scaleFrom([below, above]) / await scaleFrom(own) - 1) < 1e-3);
});
