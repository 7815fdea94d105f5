import assert from "node:assert/strict";
import { DEGREE, ETA, wavelength } from "../../lib/common/constants.ts";
import type { Vector } from "../../lib/common/vector.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import { powerShareBeyond, radiatedPower } from "../../lib/pattern/directivity.ts";
import type { SphericalField } from "../../lib/pattern/field.ts";
import { patternFigures } from "../../lib/pattern/figures.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

const FREQUENCY = 3e9, LAMBDA = wavelength(FREQUENCY), ORIGIN: Vector = [0, 0, 0];
const pattern = (sources: Dipole[], step = 3): SphericalField => dipoleField(sources, FREQUENCY, sphereGrid(step));

/** A source polarised along x whose back lobe is (1 − balance)/(1 + balance) of its front one. */
function huygens(position: Vector, balance = 1): Dipole[] {
  return [dipole("electric", position, [1, 0, 0]), dipole("magnetic", position, [0, 1, 0], [balance * ETA, 0])];
}

Deno.test("a Hertzian dipole has its textbook figures", () => {
  const field = pattern([dipole("electric", ORIGIN, [0, 0, 1])]), figures = patternFigures(field);
  close(figures.directivityDbi.value, 10 * Math.log10(1.5), 1e-10);
  close(radiatedPower(field) / (ETA * Math.PI / 3 / LAMBDA ** 2), 1, 1e-12);
  close(figures.beamwidthTheta?.value, 90, 0.01);
  close(figures.frontToBackDb?.value, 0, 1e-9);
  close(powerShareBeyond(field, 120), 5 / 32, 1e-3);
  assert.deepEqual(
    [figures.coPolarisation, figures.sense, figures.peakTheta.value, figures.beamwidthPhi, figures.sideLobeDb],
    ["theta", "linear", 90, undefined, undefined],
  );
});

Deno.test("a uniform array has its beamwidths in the E and H planes, and its first side lobe", () => {
  const sources = Array.from({ length: 16 * 8 }, (_, i) => huygens([i % 16 * LAMBDA / 2, (i >> 4) * LAMBDA / 2, 0]));
  const figures = patternFigures(pattern(sources.flat(), 2));
  assert.deepEqual([figures.coPolarisation, figures.peakTheta.value, figures.beamPlane], [0, 0, 0]);
  close(figures.beamwidthTheta?.value, 0.886 / 8 / DEGREE, 0.05);
  close(figures.beamwidthPhi?.value, 0.886 / 4 / DEGREE, 0.1);
  close(figures.sideLobeDb?.value, -13.2, 0.25);
  assert(figures.crossPolarDb.value < -200);
});

Deno.test("x̂ − jŷ towards +z is right-handed, with the axial ratio of its two amplitudes", () => {
  const elliptic = (y: number): Dipole[] => [
    ...huygens(ORIGIN),
    dipole("electric", ORIGIN, [0, 1, 0], [0, y]),
    dipole("magnetic", ORIGIN, [-1, 0, 0], [0, y * ETA]),
  ];
  const right = patternFigures(pattern(elliptic(-0.8)));
  assert.deepEqual([right.coPolarisation, right.sense], ["rhcp", "right"]);
  close(right.axialRatioDb.value, -20 * Math.log10(0.8), 1e-9);
  close(right.crossPolarDb.value, 20 * Math.log10(0.2 / 1.8), 1e-9);
  assert.equal(patternFigures(pattern(elliptic(0.8))).coPolarisation, "lhcp");
  close(patternFigures(pattern(elliptic(0.1)), { coPolarisation: 90 }).crossPolarDb.value, 20, 1e-9);
  const slant = [dipole("electric", ORIGIN, [1, 1, 0]), dipole("magnetic", ORIGIN, [-1, 1, 0], [ETA, 0])];
  assert.equal(patternFigures(pattern(slant)).coPolarisation, 45);
});

Deno.test("a stray signal widens each figure, and flags those that it swamps", () => {
  const field = pattern(huygens(ORIGIN, 9 / 11)), weak = patternFigures(field, { strayLevelDb: -40 });
  close(weak.frontToBackDb?.value, 20, 1e-9);
  close(weak.frontToBackDb?.interval?.[0], -20 * Math.log10(0.1 + 2 * Math.hypot(0.01, 0.1 * 0.01)), 1e-9);
  close(weak.directivityDbi.interval![1] - weak.directivityDbi.value, 20 * Math.log10(1.02), 1e-9);
  const { value, interval } = weak.beamwidthTheta!;
  assert(interval![0] < value && value < interval![1] && !weak.frontToBackDb?.belowStray);
  const strong = patternFigures(field, { strayLevelDb: -15 });
  assert(strong.frontToBackDb?.belowStray && strong.frontToBackDb.interval?.[1] === Infinity);
  assert(!strong.directivityDbi.belowStray);
});
