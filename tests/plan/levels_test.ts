import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import {
  addNoise,
  compareFields,
  measure,
  planSamples,
  readSamples,
  reconstruct,
  runJob,
  saveBasis,
  sphereGrid,
  sphericalPoints,
  study,
  writeField,
} from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { badInput } from "../support/meshes.ts";
import { withoutPhase } from "../support/range_faults.ts";
import { alone, FREQUENCY, onPlate, RADIUS } from "../support/small_antenna.ts";

const antenna = await onPlate(), { basis } = antenna;
const candidates = sphereGrid(10, RADIUS), truth = await antenna.fieldAt(sphereGrid(12));
const errorOf = async (fit) => compareFields(await fit.farField({ step: 12 }), truth, { relative: true }).total;

async function complexAt({ theta, phi, radius, measured }) {
  const { values } = addNoise(
    await antenna.fieldAt(sphericalPoints(Float64Array.of(theta, phi), radius)),
    45,
    measured,
  );
  return { etheta: [values[0], values[1]], ephi: [values[2], values[3]] };
}

async function levelsAt(next) {
  const [etheta_db, ephi_db] = Object.values(await complexAt(next)).map((each) => 20 * Math.log10(Math.hypot(...each)));
  return { etheta_db, ephi_db };
}

Deno.test("levels need more positions, and errors of position more again; each plan's fit is about as forecast", async () => {
  let before = (await planSamples(basis, { target: 0.03, candidates })).count;
  for (const positionError of [0, 0.03]) {
    const plan = await planSamples(basis, { target: 0.03, candidates, noPhase: true, positionError });
    assert.ok(plan.count > 1.3 * before && plan.expectedError <= 0.03);
    before = plan.count;

    const random = seededRandom(1), positions = plan.points.positions.map((x) => x + positionError * random.normal());
    const read = await antenna.fieldAt({ ...plan.points, positions });
    const fit = await reconstruct(basis, withoutPhase(addNoise({ ...read, ...plan.points }, 40, 1)));
    const error = await errorOf(fit);
    assert.ok(fit.phase === "retrieved" && error < 0.045 && error > 0.03 / 4, `${fit.phase}, ${error}`);
  }
});

Deno.test("a plan of too few levels warns, and a job on them refuses what needs the phase", async () => {
  using folder = new Folder();
  const warnings = [], onWarning = (text) => warnings.push(text);
  const { points } = await planSamples(basis, { count: 10, candidates, noPhase: true, onWarning });
  assert.match(warnings.join(), /too few to find the phase/);

  const job = { command: "reconstruct", basis: folder.file("x.basis"), samples: folder.file("few.csv") };
  await saveBasis(job.basis, basis);
  await writeField(job.samples, withoutPhase(addNoise(await antenna.fieldAt(points), 40, 1)));
  await assert.rejects(runJob({ ...job, source: folder.file("x.source") }), badInput(/`source` needs the phase/));
  const { results } = await runJob({ ...job, report: folder.file("x.html") });
  assert.equal(results[0].phase, "unknown");
  assert.deepEqual(folder.names(), ["few.csv", "x.basis", "x.html"]);
});

Deno.test("a live scan of levels meets its target, and goes on from its log with levels alone", async () => {
  using folder = new Folder();
  const options = { log: folder.file("scan.csv"), candidates, target: 0.03 };
  const stopping = (next) => next.measured < 5 ? levelsAt(next) : complexAt(next);
  await assert.rejects(measure(basis, { ...options, read: stopping }), badInput(/unlike the rest/));
  const withDegrees = async (next) => ({ ...await levelsAt(next), etheta_phase: 10, ephi_phase: 20 });
  await assert.rejects(measure(basis, { ...options, read: withDegrees }), badInput(/not a reading/));

  const fit = await measure(basis, { ...options, noPhase: true, read: complexAt });
  assert.match(folder.read("scan.csv"), /^theta_deg,phi_deg,etheta_db,ephi_db,r_m,/);
  assert.ok(fit.phase === "retrieved" && fit.estimate.total <= 0.03 && await errorOf(fit) < 0.045);
  assert.equal((await reconstruct(basis, await readSamples(options.log))).residual, fit.residual);
});

Deno.test("a live scan of levels ends, though no number of them would give a free dipole's phase", async () => {
  using folder = new Folder();
  const warnings = [], onWarning = (text) => warnings.push(text), random = seededRandom(1);
  const read = ({ theta, phi, radius }) => {
    const point = sphericalPoints(Float64Array.of(theta, phi), radius);
    const [a, b, c, d] = dipoleField([dipole("electric", [0.2, 0.1, 0.5], [0, 0, 1])], FREQUENCY, point).values
      .map((value) => value + 0.05 * random.normal());
    return { etheta_mag: Math.hypot(a, b), ephi_mag: Math.hypot(c, d) };
  };
  const fit = await measure((await alone()).basis, {
    log: folder.file("scan.csv"),
    candidates,
    target: 0.02,
    read,
    onWarning,
  });
  assert.ok(fit.phase === "unknown" && fit.samples.positions.length / 3 < 200);
  assert.match(warnings.join(), /levels did not give the phase/);
});

Deno.test("a study of levels judges each fit less one factor", async () => {
  const scan = await antenna.fieldAt(sphereGrid(20, RADIUS));
  const { rows } = await study(basis, scan, truth, { noPhase: true, steps: [20, 60], methods: ["1"] });
  assert.ok(rows[0].error.total < 0.01 && rows[1].error.total > 0.03);
});
