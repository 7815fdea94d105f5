import assert from "node:assert/strict";
import { wavenumber } from "../../lib/common/constants.ts";
import { scaled } from "../../lib/formats/field/components.ts";
import { inOwnConvention } from "../../lib/transform/convention.ts";
import { addNoise, sphereGrid, transform } from "../../mod.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { cylinderPoints, planePoints } from "../support/scans.ts";
import { againstTruth, array, planeOf, scene } from "./plane_scenes.ts";

const SMALL = [dipole("electric", [0.02, 0, 0.01], [1, 0, 1]), dipole("electric", [-0.01, 0.02, 0], [0, 1, 0], [0, 1])];
const conjugate = (field) => ({ ...field, values: scaled(field.values, true) });

/** The small antenna's readings at some frequencies from 3 GHz, through a cable of a length in metres of free space. */
function bandOf(points, { step, count = 5, cable = 0 }) {
  return Array.from({ length: count }, (_, i) => {
    const frequency = 3e9 + i * step, field = dipoleField(SMALL, frequency, points);
    const phase = -wavenumber(frequency) * cable;
    return addNoise({ ...field, values: scaled(field.values, false, [Math.cos(phase), Math.sin(phase)]) }, 35, i);
  });
}

function outcome(fields) {
  try {
    const { conjugated } = inOwnConvention(fields.map((field) => ({ ports: [field] })), {});
    assert([0, fields.length].includes(conjugated.size));
    return conjugated.size > 0 ? "conjugated" : "kept";
  } catch (error) {
    assert.match(`${error.message} ${error.remedy}`, /in doubt.*`timeConvention`/s);
    return "refused";
  }
}

Deno.test("a plane in the other time convention is conjugated, with all its ports, and says so", async () => {
  const antenna = array({ count: 6, steer: [20, 0] }), scan = planeOf(antenna, { width: 16, distance: 3 });
  const noise = { ...addNoise(scan, -20, 1), port: "dead" }, warnings = [];
  const ports = [conjugate({ ...scan, port: "live" }), noise];
  const [live, dead] = await transform({ ports }, { onWarning: (text) => warnings.push(text) });
  assert(live.conjugated && dead.conjugated && relativeDifference(live.samples.values, scan.values) === 0);
  assert((await againstTruth(live, antenna)).error < 0.02);
  assert.equal(warnings.filter((text) => /were conjugated/.test(text)).length, 1);

  assert.equal((await transform(scan))[0].conjugated, undefined);
  assert.equal(outcome([{ ...conjugate(scan), conventionStated: true }]), "kept");
  assert.equal(outcome([{ ...scan, port: "a" }, { ...conjugate(scan), port: "b" }]), "refused");
});

Deno.test("a sound plane is kept, and its conjugate is not, if it is finely stepped", () => {
  for (let seed = 100; seed < 140; seed++) {
    const { antenna, plane } = scene(seed), scan = planeOf(array(antenna), plane);
    assert.equal(outcome([scan]), "kept", `scene ${seed}`);
    if (plane.step <= 0.5) assert.notEqual(outcome([conjugate(scan)]), "kept", `scene ${seed}`);
  }
});

Deno.test("an antenna that focuses, or that is not at the origin, is not taken for the other convention", () => {
  for (const antenna of [{ focus: 6 }, { focus: 12, taper: 0 }, { at: [0, 0, 2] }, { at: [3, 0, -5] }, { taper: 0 }]) {
    const scan = planeOf(array({ count: 10, ...antenna }), { width: 14, distance: 3, noiseDb: 45 });
    assert.equal(outcome([scan]), "kept");
    assert.notEqual(outcome([conjugate(scan)]), "kept");
  }

  // Within a converging beam, the two conventions cannot be told apart.
  assert.equal(outcome([planeOf(array({ count: 24, focus: 8 }), { width: 5, distance: 3 })]), "refused");
});

Deno.test("over a band, the differences between the points' delays tell the convention through any cable", () => {
  const uneven = planePoints(9, 0.1, 0.3);
  uneven.positions = uneven.positions.map((x, at) => x + 0.02 * Math.sin(at * at));
  for (const points of [cylinderPoints(9, 12, 0.3, 1.2), uneven]) {
    for (const cable of [0, -0.5, 2.2, 37]) {
      const band = bandOf(points, { step: 100e6, count: 3, cable });
      assert.deepEqual([outcome(band), outcome(band.map(conjugate))], ["kept", "conjugated"]);
    }
  }
});

Deno.test("on a sphere, only a delay that no cable explains is conjugated, and a suspect one is refused", () => {
  const sphere = sphereGrid(30, 0.5), of = (options) => bandOf(sphere, options);
  assert.equal(outcome(of({ step: 1e6 }).map(conjugate)), "conjugated");
  for (const options of [{ step: 20e6 }, { step: 100e6 }, { step: 5e6, cable: 3 }]) {
    assert.deepEqual([outcome(of(options)), outcome(of(options).map(conjugate))], ["kept", "refused"]);
  }
  assert.equal(outcome(of({ step: 1e6, count: 1 }).map(conjugate)), "kept");

  for (const step of [1e6, 10e6, 100e6, 500e6]) {
    assert.equal(outcome(of({ step, cable: -0.5 })), "kept");
    const outcomes = Array.from({ length: 60 }, (_, i) => outcome(of({ step, count: 3, cable: 0.73 * i })));
    assert(!outcomes.includes("conjugated") && outcomes.filter((own) => own === "refused").length < 8, `${step}`);
  }
});
