import assert from "node:assert/strict";
import { buildBasis } from "../../lib/basis/build.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { nyquistStep } from "../../lib/pattern/nyquist.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import { defaultSteps } from "../../lib/study/steps.ts";
import { study } from "../../lib/study/study.ts";
import { dipole, dipoleField, probeReadings } from "../support/dipoles.ts";
import { arrayProbe } from "../support/probes.ts";

// A small antenna 1.5 wavelengths from the origin: spherical waves must span that distance, and the basis need not.
const FREQUENCY = 3e9, HEIGHT = 0.15, BOX_RADIUS = 0.02;
const SOURCES = [dipole("electric", [0.003, 0, HEIGHT], [1, 0, 1])];
const scan = dipoleField(SOURCES, FREQUENCY, sphereGrid(6, 0.6));
const reference = dipoleField(SOURCES, FREQUENCY, sphereGrid(10));
const box = sphereMesh(BOX_RADIUS, 2);
box.vertices = box.vertices.map((value, at) => at % 3 === 2 ? value + HEIGHT : value);
const basis = await buildBasis({ frequency: FREQUENCY, boxes: [buildSurface(box)], sources: [], scan: {} });

Deno.test("the basis needs the antenna's samples, and spherical waves those of the whole minimum sphere", async () => {
  const { rows, fewest, nyquist } = await study(basis, scan, reference, {
    steps: [36, 12, 18],
    snr: [30],
    methods: ["1", "swe"],
  });
  assert.deepEqual(rows.slice(0, 4).map(({ step, samples, snrDb }) => [step, samples, snrDb]), [
    [12, 480, null],
    [18, 220, null],
    [36, 60, null],
    [12, 480, 30],
  ]);
  assert.deepEqual(fewest.filter(({ snrDb }) => snrDb === null).map(({ row }) => row?.samples), [60, 480]);
  assert.equal(fewest.at(-1)!.row, undefined);
  // The fit averages the noise, of 0.032, over many more readings than it has degrees of freedom.
  assert(rows[3].error.total > 10 * rows[0].error.total && rows[3].error.total < 0.01);
  assert(Math.abs(nyquist.isolated.step / nyquistStep(BOX_RADIUS, FREQUENCY) - 1) < 0.01);
  assert(Math.abs(nyquist.mounted.step / nyquistStep(HEIGHT + BOX_RADIUS, FREQUENCY) - 1) < 0.01);
});

Deno.test("every method is corrected for the probe, and a beam target is in dB", async () => {
  const probe = arrayProbe(0.06, 0.05), read = probeReadings(SOURCES, FREQUENCY, sphereGrid(10, 0.6), probe);
  const { rows, fewest, target } = await study(basis, read, reference, { steps: [10], probe, beamTarget: 0.05 });
  assert.deepEqual(target, { kind: "beam", value: 0.05 });
  assert(rows.length === 4 && rows.every(({ error }) => error.total < 0.003) && fewest.every(({ row }) => row));
});

Deno.test("default steps run from the Nyquist step to 60°", () => {
  assert.deepEqual(defaultSteps(sphereGrid(3), 6.7), [6, 9, 12, 15, 18, 30, 36, 45, 60]);
  assert.deepEqual(defaultSteps(sphereGrid([4.5, 9]), 2.4), [9, 18, 36, 45]);
});

Deno.test("what cannot be studied is refused", async () => {
  await assert.rejects(study(basis, scan, reference, { steps: [10] }), /not a multiple/);
  await assert.rejects(study(basis, selectPositions(scan, (i) => i !== 200), reference), /regular grid/);
  await assert.rejects(study(basis, scan, reference, { target: 0.1, beamTarget: 1 }), /Two targets/);
  await assert.rejects(study(basis, scan, { ...reference, frequency: 4e9 }), /frequency/);
});
