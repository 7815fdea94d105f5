import assert from "node:assert/strict";
import { DEGREE } from "../../lib/common/constants.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import {
  addNoise,
  apertureField,
  buildBasis,
  diagnoseAntenna,
  elementsOf,
  reconstruct,
  simulate,
  sphereGrid,
  withoutStrays,
} from "../../mod.ts";
import { writeReport } from "../../web/mod.ts";
import { difference, EMPTY, measure, MONOPOLE } from "../support/antennas.ts";
import { Folder } from "../support/cli.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { withImageDipoles } from "../support/floor.ts";
import { loveErrors } from "../support/love.ts";
import { ALONE, ON_PLATE, SOURCES } from "../support/small_antenna.ts";

Deno.test("Love's currents are n × H and E × n of the antenna alone, on a closed box and on an open one", async () => {
  const boxes = [{ center: [0.2, 0.1, 0.5], size: [0.6, 0.6, 0.6], maxEdge: 0.2 }];
  const standing = { ...EMPTY, ...MONOPOLE, platform: { mesh: plateMesh(1.2, 1.2, 0.12) } };
  for (
    const [spec, dipoles] of [[{ ...ON_PLATE, boxes }, SOURCES], [standing, withImageDipoles(MONOPOLE.sources, 0)]]
  ) {
    const errors = await loveErrors(await measure(spec, 45), dipoles);
    assert.ok(Math.max(...errors) < 0.1, `errors ${errors}`);
  }
});

Deno.test("the aperture shows a dipole where it is, with the field of its radiating waves", async () => {
  const antenna = await measure({ ...ALONE, sources: [dipole("electric", [0.28, 0.02, 0.5], [0, 1, 0])] });
  const { grid, amplitude, phase, side } = await apertureField(antenna, { axis: "z", at: 0.5 });
  const peak = amplitude.indexOf(Math.max(...amplitude)), [x, y] = grid.map(({ coordinates }) => coordinates);
  assert.deepEqual([x[peak % x.length].toFixed(2), y[Math.floor(peak / x.length)].toFixed(2), side], [
    "0.28",
    "0.02",
    1,
  ]);
  // Half of the sphere's waves meet at the dipole in the field that it works against: η·k²/(6π) for 1 A·m.
  assert.ok(Math.abs(amplitude[peak] / (376.73 * 4 * Math.PI / 6) - 1) < 0.01);
  assert.ok(Math.abs(phase[peak]) + Math.abs(phase[peak + 1]) < 1);
});

Deno.test("the elements of a steered row over a plate are found, and the two at fault are flagged", async () => {
  const levels = [1, 1, 0, 1, 0.5, 1], errors = [0, 40, 0, 0, 0, 0];
  const sites = levels.map((_, n) => ({ position: [0.5 * n - 1.25, 0, 0.3] }));
  const sources = sites.map(({ position }, n) => {
    const phase = (errors[n] - 70 * n) * DEGREE;
    return dipole("electric", position, [0, 1, 0], [levels[n] * Math.cos(phase), levels[n] * Math.sin(phase)]);
  });
  const boxes = [{ center: [0, 0, 0.3], size: [2.9, 0.4, 0.35], maxEdge: 0.2 }];
  const spec = { ...EMPTY, platform: { mesh: plateMesh(3, 0.8, 0.15) }, boxes, sources };
  const scan = addNoise(await (await simulate(spec)).fieldAt(sphereGrid(12, 5)), 40, 1);
  const fit = await reconstruct(await buildBasis(spec), scan, { correct: "none" });
  const diagnosis = await diagnoseAntenna(fit, {
    elements: sites,
    aperture: { axis: "z", at: 0.3 },
    onWarning: assert.fail,
  });

  const { elements } = diagnosis.array;
  assert.deepEqual(elements.map(({ flag }) => flag), [undefined, "phase", "dead", undefined, "level", undefined]);
  elements.forEach(({ levelDb, phaseErrorDeg }, n) => {
    if (levels[n] === 0) return assert.ok(levelDb < -30);
    assert.ok(
      Math.abs(levelDb - 20 * Math.log10(levels[n])) < 0.2 && Math.abs(phaseErrorDeg - errors[n]) < 2,
      `element ${n}`,
    );
  });

  using folder = new Folder();
  await writeReport(folder.file("x.html"), fit, { diagnosis });
  assert.match(folder.read("x.html"), /3 of 6[^]*>dead<[^]*Amplitude[^]*Love's/);
  await assert.rejects(elementsOf(fit, sites.slice(0, 4)), /every element is listed/);
  await assert.rejects(elementsOf(fit, [...sites, { position: [500, 0, 300] }]), /Element 7.* outside the box/);
  await assert.rejects(elementsOf(fit, [...sites, sites[1]]), /Elements 2 and 7/);
});

Deno.test("the dead elements are flagged however many they are, and a taper has none", async () => {
  const sites = [0, 1, 2, 3, 4].map((n) => ({ position: [0.45 * n - 0.9, 0, 0] }));
  const basis = await buildBasis({ ...EMPTY, boxes: [{ center: [0, 0, 0], size: [2.2, 0.4, 0.4], maxEdge: 0.2 }] });
  for (const levels of [[1, 0, 0, 1, 0], [0, 0, 0.01, 1, 0], [0.15, 0.6, 1, 0.6, 0.15]]) {
    const sources = sites.map(({ position }, n) => dipole("electric", position, [0, 1, 0], [levels[n], 0]));
    const scan = addNoise(dipoleField(sources, basis.model.frequency, sphereGrid(15, 5)), 45, 1);
    const { elements } = await elementsOf(await reconstruct(basis, scan, { correct: "none" }), sites);
    assert.deepEqual(elements.map(({ flag }) => flag), levels.map((level) => level < 0.1 ? "dead" : undefined));
  }
});

Deno.test("a cable's radiation is left out of the far field by choice, and another stray is kept", async () => {
  const cable = dipole("electric", [0.2, 0, -0.8], [0, 0, 1], [0.25, 0]),
    other = dipole("electric", [-1.2, 0.5, 0.6], [0, 1, 0], [0.1, 0]);
  const truth = (...strays) => simulate({ ...ALONE, sources: [...SOURCES, ...strays] });
  const scan = addNoise(await (await truth(cable, other)).fieldAt(sphereGrid(15, 5)), 45, 1);
  const fit = await reconstruct(await buildBasis(ALONE), scan, { correct: ["model"] });
  assert.ok(await difference(fit, await truth()) > 0.15);
  assert.ok(await difference(await withoutStrays(fit, [1]), await truth(other)) < 0.01);
  assert.ok(await difference(await withoutStrays(fit, "all"), await truth()) < 0.01);
  const { estimate, leftOut } = await withoutStrays(fit, [1]);
  assert.deepEqual([fit.strays.length, leftOut], [2, [1]]);
  assert.match(estimate.advice, /^Left out of the result: stray 1\./);
  assert.doesNotMatch(estimate.advice, /included/);
  assert.ok(await difference(await withoutStrays(fit, [1]), await truth(other)) < 2 * estimate.total);
  await assert.rejects(withoutStrays(fit, [9]), /no stray 9/);
});
