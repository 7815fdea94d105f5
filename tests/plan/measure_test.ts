import assert from "node:assert/strict";
import { join } from "node:path";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { measure, readSamples, reconstruct } from "../../mod.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { badInput } from "../support/meshes.ts";
import { alone, errorOf, FREQUENCY, SOURCES } from "../support/small_antenna.ts";

const antenna = await alone(), { basis } = antenna;
const rowsOf = (folder) => folder.read("scan.csv").split("\n").filter((line) => /^-?\d/.test(line));

function read({ theta, phi, radius, measured }) {
  const { values } = addNoise(
    dipoleField(SOURCES, FREQUENCY, sphericalPoints(Float64Array.of(theta, phi), radius)),
    45,
    measured,
  );
  return { etheta: [values[0], values[1]], ephi: [values[2], values[3]] };
}

Deno.test("a live scan logs each reading before the next, and stops at its target but not on a mistaken fit", async () => {
  using folder = new Folder();
  const log = folder.file("scan.csv"), estimates = [];
  const fit = await measure(basis, {
    log,
    target: 0.01,
    read(next) {
      assert.equal(rowsOf(folder).length, next.measured);
      estimates.push(next.estimatedError);
      return read(next);
    },
  });
  assert.ok(estimates.length < 45 && estimates[0] === 1 && new Set(estimates).size === estimates.length);
  assert.ok(fit.estimate.total <= 0.01 && await errorOf(fit, antenna) < 0.015);
  assert.equal((await reconstruct(basis, await readSamples(log))).residual, fit.residual);
  await measure(basis, { log, target: 0.01, read: () => assert.fail("the scan is complete") });

  // A fit of just these positions errs by a field that the box can radiate, so that its own estimate stays low.
  const mistaken = async ([{ ports: [samples] }]) => {
    const slip = dipoleField([dipole("electric", [0.2, 0.1, 0.5], [0, 1, 0], [0.2, 0])], FREQUENCY, samples).values;
    if (samples.positions.length / 3 !== estimates.length) return [await reconstruct(basis, samples)];
    const wrong = await reconstruct(basis, { ...samples, values: samples.values.map((value, i) => value + slip[i]) });
    assert.ok(wrong.estimate.total <= 0.01 && await errorOf(wrong, antenna) > 0.05);
    return [wrong];
  };
  const later = await measure(basis, { log, target: 0.01, read, fit: mistaken });
  assert.ok(rowsOf(folder).length >= 1.25 * estimates.length && await errorOf(later, antenna) < 0.015);
});

Deno.test("a scan that was stopped goes on from its log, and keeps a row that was cut short as a comment", async () => {
  using folder = new Folder();
  const log = folder.file("scan.csv"), warnings = [];
  const failing = (next) => next.measured < 7 ? read(next) : { etheta: [NaN, 0], ephi: [0, 0] };
  await assert.rejects(measure(basis, { log, count: 20, read: failing }), badInput(/finite numbers/));
  const before = folder.read("scan.csv");
  folder.write("scan.csv", `${before}90,45,1.25e`);
  const fit = await measure(basis, { log, count: 20, read, onWarning: (text) => warnings.push(text) });
  assert.ok(folder.read("scan.csv").startsWith(`${before}# 90,45,1.25e\n`));
  assert.equal(new Set(rowsOf(folder).map((row) => row.split(",", 2).join())).size, 20);
  assert.match(warnings.join(), /last row has no end/);
  assert.ok(await errorOf(fit, antenna) < 0.03);
  await measure(basis, { log, count: 20, read: () => assert.fail("the scan is complete") });
});

Deno.test("the places that the range reached are logged and fitted, before and after a stop", async () => {
  using folder = new Folder();
  const log = folder.file("scan.csv"), reached = [], asked = [];
  const sloppy = (next) => {
    const [a, b, c] = [1, 2, 3].map((n) => Math.sin(n * (next.measured + 1) ** 2));
    // Near a pole θ passes its end, and some positioners count φ from −180°.
    const place = { theta: next.theta + 4 * a, phi: next.phi + 4 * b - 360, radius: next.radius * (1 + 0.03 * c) };
    reached.push([place.theta, place.phi, place.radius]);
    asked.push(`${next.theta},${next.phi}`);
    return { ...read({ ...next, ...place }), ...place };
  };
  await measure(basis, { log, count: 8, read: sloppy });
  const fit = await measure(basis, { log, target: 0.01, read: sloppy });
  assert.deepEqual(rowsOf(folder).map((row) => [0, 1, 6].map((column) => +row.split(",")[column])), reached);
  assert.ok(reached.length < 45 && new Set(asked).size === asked.length);
  assert.ok(await errorOf(fit, antenna) < 0.015);
});

Deno.test("a range that misses every candidate is asked for each once", async () => {
  using folder = new Folder();
  const candidates = sphereGrid(60, 5),
    off = (next) => ({ ...read({ ...next, phi: next.phi + 1 }), phi: next.phi + 1 });
  await measure(basis, { log: folder.file("scan.csv"), target: 1e-6, candidates, read: off });
  assert.equal(rowsOf(folder).length, 2 + 2 * 6);
});

Deno.test("a place in other units, or one that the log cannot hold, is refused and not logged", async () => {
  using folder = new Folder();
  const log = folder.file("scan.csv");
  const replying = (more) => measure(basis, { log, count: 9, read: (next) => ({ ...read(next), ...more(next) }) });
  await assert.rejects(replying(({ radius }) => ({ r_m: 1000 * radius })), badInput(/was asked for/));
  await assert.rejects(replying(({ theta }) => ({ theta_deg: theta + 90 })), badInput(/was asked for/));
  await assert.rejects(replying(() => ({ phi_deg: "90" })), badInput(/not a finite number/));
  await assert.rejects(replying(() => ({ theta_rad: 1 })), badInput(/theta_rad/));
  assert.deepEqual(rowsOf(folder), []);

  await measure(basis, { log, count: 8, read });
  folder.write("scan.csv", folder.read("scan.csv").replace(/(,[^,\n]*){3}$/gm, ""));
  await assert.rejects(replying(({ radius }) => ({ radius: 1.01 * radius })), badInput(/no column r_m/));
  await replying(({ theta }) => ({ theta_deg: theta }));
  assert.equal(rowsOf(folder).length, 9);
});

Deno.test("a log that is something else, or in use, is refused and left alone", async () => {
  using folder = new Folder();
  folder.write("notes.csv", "name,value\na,1");
  await assert.rejects(measure(basis, { log: folder.file("notes.csv"), count: 5, read }), badInput(/not the log/));
  assert.equal(folder.read("notes.csv"), "name,value\na,1");
  const options = { log: folder.file("scan.csv"), count: 1, candidates: sphereGrid(30, 5) };
  await measure(basis, {
    ...options,
    read: async (
      next,
    ) => (await assert.rejects(measure(basis, { ...options, read }), badInput(/Another scan/)), read(next)),
  });
  await assert.rejects(measure(basis, { log: options.log, read }), badInput(/needs an end/));
});

Deno.test("a log that the first release wrote is gone on from", async () => {
  using folder = new Folder();
  const before = Deno.readTextFileSync(join(ROOT, "fixtures", "release-live-log.csv"));
  folder.write("scan.csv", before);
  const asked = [];
  const listing = (next) => (asked.push(next.measured), { readings: [{ ...read(next), port: 1 }] });
  const fit = await measure(basis, { log: folder.file("scan.csv"), target: 0.01, read: listing });
  assert.equal(asked[0], 10);
  assert.ok(folder.read("scan.csv").startsWith(before));
  assert.ok(await errorOf(fit, antenna) < 0.015);
});

Deno.test("a zone that is skipped is soon left alone, and no point of it is asked for twice", async () => {
  using folder = new Folder();
  const log = folder.file("scan.csv"), asked = [], skipped = [], warnings = [];
  const masted = (next) => {
    asked.push(`${next.theta},${next.phi}`);
    return next.theta > 140 ? (skipped.push(next), { skip: true }) : read(next);
  };
  await measure(basis, { log, count: 15, read: masted });
  const before = skipped.length;
  const fit = await measure(basis, { log, target: 0.01, read: masted });
  assert.ok(before > 0 && skipped.length < 20, `${before}, then ${skipped.length}`);
  assert.equal(new Set(asked).size, asked.length);
  assert.ok(fit.estimate.total <= 0.01 && await errorOf(fit, antenna) < 0.015);

  const samples = await readSamples(log, { onWarning: (text) => warnings.push(text) });
  assert.deepEqual([samples.positions.length / 3, warnings], [asked.length - skipped.length, []]);
});

Deno.test("a scan ends when its skips put the target out of reach, or leave nothing", async () => {
  using folder = new Folder();
  const warnings = [], onWarning = (text) => warnings.push(text);
  const half = (next) => next.theta > 80 ? { skip: true } : read(next);
  const candidates = sphereGrid(10, 5), log = folder.file("scan.csv");
  const fit = await measure(basis, { log, target: 0.01, candidates, read: half, onWarning });
  assert.ok(rowsOf(folder).length < 150 && fit.estimate.verdict !== "enough");
  assert.match(warnings.join(), /out of reach.*skipped/);

  const asked = [], never = (next) => (asked.push(`${next.theta},${next.phi}`), { skip: true });
  const options = { log: folder.file("none.csv"), count: 5, candidates: sphereGrid(45, 5), read: never };
  for (const _ of ["begun", "resumed"]) await assert.rejects(measure(basis, options), badInput(/skipped all 26/));
  assert.equal(asked.length, 26);
});

Deno.test("a count is made up from candidates beside a skip, and cuts go on past one", async () => {
  using folder = new Folder();
  const angles = Float64Array.from([0, 1, 2, 3, 4].flatMap((i) => [90, 3 * i]));
  let first = true;
  const once = (next) => first ? (first = false, { skip: true }) : read(next);
  await measure(basis, { log: folder.file("scan.csv"), count: 4, candidates: sphericalPoints(angles, 5), read: once });
  assert.equal(rowsOf(folder).length, 4);

  const poles = [];
  const masted = (next) => next.theta === 180 ? (poles.push(next), { skip: true }) : read(next);
  const options = { log: folder.file("cuts.csv"), cuts: true, count: 30, candidates: sphereGrid(30, 5), read: masted };
  assert.equal((await measure(basis, options)).samples.positions.length / 3, 30);
  assert.equal(poles.length, 1);
});
