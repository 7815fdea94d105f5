import assert from "node:assert/strict";
import { analyse } from "../../lib/analysis/analyse.ts";
import { FIGURES } from "../../lib/analysis/catalogue.ts";
import { DEGREE, ETA, wavelength } from "../../lib/common/constants.ts";
import { distance } from "../../lib/common/vector.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import { directionAngles, sphericalFrame, sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { parseRegion } from "../../lib/pattern/region.ts";
import { selectPositions, withinCone } from "../../lib/pattern/select.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { dipoleRadiator, huygensSource, randomDipoles } from "../support/radiators.ts";

const FREQUENCY = 3e9, LAMBDA = wavelength(FREQUENCY), AWAY = [0.07, -0.11, 0.16], Z = [0, 0, 1];
const upright = [dipole("electric", AWAY, Z)];
const cos = (angle) => Math.cos(angle * DEGREE);

async function withWarnings(source, options = {}) {
  const warnings = [];
  return { ...await analyse(source, { ...options, onWarning: (text) => warnings.push(text) }), warnings };
}

/** ∫ 1.5·sin²θ d(cos θ) of an upright dipole, between two θ. */
function dipolePower(top, bottom) {
  const primitive = (c) => 1.5 * (c - c ** 3 / 3);
  return primitive(cos(top)) - primitive(cos(bottom));
}

Deno.test("a displaced dipole has the region figures and the coverage of its closed form", async () => {
  for (const [text, span] of [["60:90", 360], ["17.3:101.9,310:25", 75], ["0:40,-20:20", 40]]) {
    const asked = parseRegion(text), [top, bottom] = asked.theta;
    const { region, coverage } = await analyse(dipoleRadiator(upright, FREQUENCY), { region: asked });
    close(region.powerShareDb.value, decibels(dipolePower(top, bottom) / 2 * span / 360), 0.002);
    close(region.meanDbi.value, decibels(dipolePower(top, bottom) / (cos(top) - cos(bottom))), 0.002);
    close(region.maxDbi.value, decibels(1.5 * (1 - cos(Math.min(90, bottom)) ** 2)), 0.002);
    if (top > 0) close(region.minDbi.value, decibels(1.5 * (1 - cos(top) ** 2)), 0.002);
    else assert(region.minDbi.value < -60);
    if (bottom > 90) continue;
    for (const share of [0, 10, 50, 90]) {
      const edge = cos(bottom) + share / 100 * (cos(top) - cos(bottom));
      close(coverage[share].value, decibels(1.5 * (1 - edge ** 2)), 0.01);
    }
  }
});

Deno.test("a region that is empty or misspelt is refused", () => {
  for (const text of ["90:60", "60:60", "60", "0:190", "60:90,10:10", "60:90,0:90,0:90", "a:b", "60,5:90"]) {
    assert.throws(() => parseRegion(text), { name: "InputError" }, text);
  }
});

Deno.test("the phase centre of a point source is its place, whatever its polarisation", async () => {
  const [beam, along] = sphericalFrame(125, 40);
  const antennas = [
    upright,
    [dipole("electric", AWAY, [1, 0, 0])],
    [dipole("electric", AWAY, [1, 2, 3])],
    [dipole("magnetic", AWAY, Z)],
    huygensSource(AWAY, beam, along),
    [dipole("electric", AWAY, [1, 0, 0]), dipole("electric", AWAY, [0, 1, 0], [0, -1])],
    [dipole("electric", AWAY, Z), dipole("magnetic", AWAY, Z, [0, ETA])],
  ];
  for (const sources of antennas) {
    for (const region of [undefined, parseRegion("20:70,30:200")]) {
      const { phaseCentre } = await analyse(dipoleRadiator(sources, FREQUENCY), { region });
      close(distance(phaseCentre.position, AWAY), 0, LAMBDA / 1000);
      close(phaseCentre.variationDeg.value, 0, 0.1);
    }
  }
});

Deno.test("a narrow beam between the points of any grid has its true directivity, width and side lobe", async () => {
  // 121 upright dipoles, λ/2 apart and steered by 0.43°: their array factor is sin(Nψ/2)/sin(ψ/2).
  const count = 121, steer = Math.sin(0.43 * DEGREE);
  const power = (c) => {
    const half = Math.PI * (c - steer) / 2;
    return (1 - c * c) * (Math.abs(half) < 1e-12 ? count : Math.sin(count * half) / Math.sin(half)) ** 2;
  };
  const fieldAt = (points) => {
    const values = new Float64Array(2 * points.angles.length);
    for (let i = 0; i < values.length / 4; i++) {
      const c = cos(points.angles[2 * i]), half = Math.PI * (c - steer) / 2;
      values[4 * i] = Math.sign(Math.sin(count * half) * Math.sin(half)) * Math.sqrt(power(c));
    }
    return Promise.resolve({ ...points, values });
  };
  let total = 0;
  for (let i = 0; i < 20000; i++) total += power((i + 0.5) / 10000 - 1) / 20000;
  const { figures } = await analyse({ frequency: FREQUENCY, radius: 30 * LAMBDA, fieldAt });
  close(figures.directivityDbi.value, decibels(power(steer) / total), 0.005);
  close(figures.peakTheta.value, 89.57, 0.002);
  close(figures.beamwidthTheta.value, 0.8859 / 60.5 / DEGREE, 0.002);
  close(figures.sideLobeDb.value, -13.26, 0.02);
});

Deno.test("Ludwig's axis follows the beam, so a Huygens source has no cross-polar level in any direction", async () => {
  for (const [theta, phi] of [[0, 0], [180, 0], [90, 0], [90, 90], [35, 200], [140, 70]]) {
    const [beam, along] = sphericalFrame(theta, phi);
    const { figures } = await analyse(dipoleRadiator(huygensSource(AWAY, beam, along), FREQUENCY));
    assert(figures.crossPolarDb.value < -60, `${figures.crossPolarDb.value} dB at ${theta}, ${phi}`);
    close(distance(sphericalFrame(...figures.polarAxis)[0], beam), 0, 1e-3);
  }
  const down = dipoleRadiator(huygensSource(AWAY, [0, 0, -1], [cos(30), cos(60), 0]), FREQUENCY);
  assert.equal((await analyse(down)).figures.coPolarisation, 30);
  close((await analyse(down, { coPolarisation: 75 })).figures.crossPolarDb.value, 0, 0.001);
});

Deno.test("over a floor power is counted above it, and nothing is asked below", async () => {
  const monopole = dipoleRadiator([dipole("electric", [0.05, 0, 0], Z)], FREQUENCY, { floor: true });
  const fieldAt = (points) => {
    assert(points.angles.every((angle, at) => at % 2 || angle <= 90 + 1e-9));
    return monopole.fieldAt(points);
  };
  const { figures, region, warnings } = await withWarnings({ ...monopole, fieldAt }, { region: parseRegion("60:120") });
  close(figures.directivityDbi.value, decibels(3), 1e-4);
  close(region.meanDbi.value, decibels(2 * dipolePower(60, 90) / 0.5), 0.002);
  assert.deepEqual([figures.frontToBackDb?.value.toFixed(2).replace("-", ""), region.known > 0.999], ["0.00", true]);
  assert.match(warnings.join(), /above the floor/);

  // A file pads the lower half with zeros, across which interpolation would ring.
  const padded = await monopole.fieldAt(sphereGrid(5));
  padded.values.fill(0, 4 * 19 * 72);
  close((await analyse(padded)).figures.directivityDbi.value, decibels(3), 0.002);
});

Deno.test("a transform is judged in its valid cone alone", async () => {
  const valid = { axis: Z, halfAngle: 40 }, radiator = dipoleRadiator(upright, FREQUENCY, { valid });
  const reference = dipoleField(upright, FREQUENCY, sphereGrid(10));
  reference.values.fill(7, 4 * 5 * 36);
  const result = await withWarnings(radiator, { reference, region: parseRegion("0:60") });
  close(result.figures.peakTheta.value, 40, 0.02);
  close(result.comparison.total, 0, 1e-12);
  close(result.region.known, (1 - cos(40)) / (1 - cos(60)), 0.03);
  assert.match(result.region.meanDbi.withheld, /valid cone/);
  assert.match(result.figures.frontToBackDb.withheld, /does not see behind/);
  assert.match(result.notes.directivity_dbi, /only the power that crosses the plane/);
});

Deno.test("a far field gives the same figures from a grid, from scattered directions and from four cuts", async () => {
  const sources = huygensSource([0, 0, 0.05], Z, [1, 0, 0]), at = (points) => dipoleField(sources, FREQUENCY, points);
  for (const points of [sphereGrid(15), sphereGrid([5, 45]), evenDirections(600)]) {
    const { figures, phaseCentre } = await analyse(at(points));
    close(figures.directivityDbi.value, decibels(3), 0.002);
    close(figures.beamwidthTheta.value, 2 * Math.acos(Math.SQRT2 - 1) / DEGREE, 0.05);
    close(phaseCentre.position[2], 0.05, LAMBDA / 1000);
  }
  const grid = sphereGrid(5),
    cuts = (...phis) => selectPositions(grid, (i) => phis.includes(grid.angles[2 * i + 1] % 180));
  assert.match((await analyse(at(cuts(0)))).figures.directivityDbi.withheld, /only one cut/);
  assert.match((await analyse(at(cuts(0, 30, 45)))).figures.directivityDbi.withheld, /only 3 cuts/);
  await assert.rejects(analyse(at(selectPositions(grid, (i) => i % 97 === 0))), /neither fill a grid/);
  close((await analyse(at(cuts(0, 45, 90)))).figures.directivityDbi.value, decibels(3), 0.002);
  await assert.rejects(analyse(at(sphereGrid(15, 1))), /near field/);
  assert.match((await withWarnings(at(withinCone(grid, 60)))).warnings.join(), /the cone beyond θ = 60°/);
});

Deno.test("grids of azimuth and elevation, and of u and v, give the field of a grid of θ and φ", async () => {
  const sources = randomDipoles(1, 0.05, 1), sin = (angle) => Math.sin(angle * DEGREE);
  const steps = (end, step) => Array.from({ length: 2 * end / step + 1 }, (_, i) => i * step - end);
  const grids = [
    [180, steps(180, 5), steps(90, 5), (a, e) => [cos(e) * sin(a), sin(e), cos(e) * cos(a)]],
    [40, steps(40, 4), steps(60, 4), (a, e) => [sin(a), cos(a) * sin(e), cos(a) * cos(e)]],
    [50, steps(40, 1), steps(40, 1), (u, v) => [u / 40, v / 40, Math.sqrt(1 - (u * u + v * v) / 1600)]],
  ];
  for (const [cone, across, down, direction] of grids) {
    const directions = across.flatMap((a) => down.map((b) => direction(a, b))).filter(([, , z]) => !Number.isNaN(z));
    const points = sphericalPoints(Float64Array.from(directions.flatMap(directionAngles)));
    const { pattern } = await analyse(dipoleField(sources, FREQUENCY, points));
    assert(pattern.angles.at(-2) >= cone - 1e-9, `${pattern.angles.at(-2)}°`);
    close(relativeDifference(pattern.values, dipoleField(sources, FREQUENCY, pattern).values), 0, 1e-3);
  }
});

Deno.test("a sector between planes of symmetry is mirrored, and any other is not", async () => {
  const grid = sphereGrid(10), upTo = (end) => selectPositions(grid, (i) => grid.angles[2 * i + 1] <= end);
  const pair = [-0.03, 0.03].flatMap((x) => huygensSource([x, 0, 0.02], Z, [0, 1, 0]));
  for (const [sources, end] of [[pair, 90], [pair, 180], [huygensSource([0.02, 0, 0], Z, [1, 0, 0]), 180]]) {
    const { pattern } = await analyse(dipoleField(sources, FREQUENCY, upTo(end)));
    close(relativeDifference(pattern.values, dipoleField(sources, FREQUENCY, grid).values), 0, 1e-9);
  }
  // E_θ or E_φ vanishes on each edge of this too, but its beam is steered across one of them.
  const steered = [-1, 0, 1].map((i) =>
    dipole("electric", [0, 0.05 * i, 0], [1, 0, 0], [cos(90 * i), cos(90 * i - 90)])
  );
  for (const sources of [randomDipoles(1, 0.02, 1), upright, steered]) {
    const { warnings } = await withWarnings(dipoleField(sources, FREQUENCY, upTo(90)));
    assert.match(warnings.join(), /the sector outside φ = 0° to 90°/);
  }
});

Deno.test("a beam at a pole is found though rounding makes the pole's readings differ", async () => {
  const field = dipoleField(huygensSource([0, 0, 0], Z, [1, 0, 0]), FREQUENCY, sphereGrid(5));
  for (let at = 4; at < 8; at++) field.values[at] *= 1.0001;
  const { figures } = await analyse(field);
  close(figures.directivityDbi.value, decibels(3), 0.002);
  close(figures.peakTheta.value, 0, 0.1);
});

Deno.test("an antenna whose size is in the wrong unit is refused before any work", async () => {
  await assert.rejects(
    analyse(dipoleRadiator(upright, FREQUENCY, { radius: 5000 })),
    /wavelengths across.*unit of length/s,
  );
});

Deno.test("a grid that is too coarse for the phase has no phase centre, and invents no peak", async () => {
  const result = await withWarnings(dipoleField([dipole("electric", [2, 1, 3], Z)], FREQUENCY, sphereGrid(5)));
  close(result.figures.directivityDbi.value, decibels(1.5), 0.002);
  assert.match(result.phaseCentre.variationDeg.withheld, /too coarse/);
});

Deno.test("a calibration gives gain and efficiency, and one over 100 % is warned of", async () => {
  const radiator = dipoleRadiator(upright, FREQUENCY), { scale } = await analyse(radiator);
  const lossy = await withWarnings(radiator, { calibration: { scale: scale / 2 }, region: parseRegion("60:90") });
  close(lossy.efficiency.value, 0.5, 1e-9);
  close(lossy.gainDbi.value, decibels(0.75), 1e-4);
  close(lossy.region.maxDbi.value, decibels(0.75), 1e-4);
  assert.deepEqual(lossy.warnings, []);
  assert.match(
    (await withWarnings(radiator, { calibration: { scale: 1.2 * scale } })).warnings.join(),
    /comes to 120 %/,
  );
});

Deno.test("intervals hold the truth for errors like those drawn, and are not much wider than they need be", async () => {
  const truth = [...huygensSource([0, 0, 0.02], Z, [1, 0, 0]), dipole("electric", [0.06, 0, 0], [1, 1, 0], [0.4, 0])];
  const error = (seed) => randomDipoles(seed, 0.05, 0.003), region = parseRegion("30:80,0:120");
  const options = { region, coPolarisation: 0, calibration: { scale: 1e-7 } }, calls = [];
  const errorsAt = (points) => {
    calls.push(points.angles.length / 2);
    return Promise.resolve(Array.from({ length: 48 }, (_, i) => dipoleField(error(100 + i), FREQUENCY, points).values));
  };
  const exact = await analyse(dipoleRadiator(truth, FREQUENCY), options), trials = [];
  for (let seed = 1; seed <= 12; seed++) {
    trials.push(await analyse(dipoleRadiator([...truth, ...error(seed)], FREQUENCY, { errorsAt }), options));
  }
  assert(
    calls.length === trials.length && calls[0] < 300 + 13 * 12 + 48,
    `${calls}: once, with the error's map and the region's own phase centre`,
  );
  for (const { key, of } of FIGURES.filter(({ of }) => of(exact))) {
    const { value } = of(exact), found = trials.map(of);
    const held = found.filter(({ interval }) => interval[0] <= value && value <= interval[1]);
    assert(held.length >= 10, `${key} is held ${held.length} times`);
    if (!/^(region|phase_centre|gain|eff|dir)/.test(key)) continue;
    const missed = Math.hypot(...found.map((each) => each.value - value)) / Math.sqrt(found.length);
    const reach = (found[0].interval[1] - found[0].interval[0]) / 2;
    assert(reach < 10 * missed, `${key}: ±${reach} for errors of ${missed}`);
  }
});
