import assert from "node:assert/strict";
import { DEGREE, ETA, wavelength } from "../../lib/common/constants.ts";
import { dot } from "../../lib/common/vector.ts";
import { densePattern } from "../../lib/pattern/dense.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import { findFeatures } from "../../lib/pattern/features.ts";
import { sphericalFrame } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { huygensSource } from "../support/radiators.ts";

const LAMBDA = wavelength(3e9), ORIGIN = [0, 0, 0], X = [1, 0, 0], Y = [0, 1, 0], Z = [0, 0, 1];
const featuresOf = (sources, ...more) => findFeatures(densePattern(dipoleField(sources, 3e9, sphereGrid(5))), ...more);
const crossPolarDb = ({ crossPeak, coPeak }) => decibels((crossPeak / coPeak) ** 2);
const unit = (direction) => sphericalFrame(...direction)[0];

/** Four by four places half a wavelength apart, in the plane of two axes. */
function square(a, b) {
  const steps = [-0.75, -0.25, 0.25, 0.75].map((step) => step * LAMBDA);
  return steps.flatMap((u) => steps.map((v) => a.map((_, i) => u * a[i] + v * b[i])));
}

Deno.test("a dipole or a loop has no cross-polar level, however it lies", () => {
  for (const axis of [X, Y, unit([90, 30]), unit([45, 0]), unit([63, 217])]) {
    for (const kind of ["electric", "magnetic"]) {
      const features = featuresOf([dipole(kind, ORIGIN, axis)]);
      assert.equal(features.coPolarisation, kind === "electric" ? "dipole" : "loop");
      close(Math.abs(dot(unit(features.polarAxis), axis)), 1, 1e-9);
      assert(crossPolarDb(features) < -90, `${kind} along ${axis}: ${crossPolarDb(features)} dB`);
    }
  }
});

Deno.test("an array that radiates both ways has the cross-polar level of the lobe that holds its peak", () => {
  // A dipole's Ludwig-3 cross-polar field is greatest at φ = 45°, where the array's factor is AF(sin θ/√2)².
  const along = (theta) => {
    const x = Math.PI * Math.sin(theta) / Math.SQRT2, factor = (Math.sin(2 * x) / Math.sin(x / 2) / 4) ** 2;
    return { total: factor ** 2 * (1 + Math.cos(theta) ** 2) / 2, cross: factor * (1 - Math.cos(theta)) / 2 };
  };
  let edge = 1e-3;
  while (along(edge).total > 0.5) edge += 1e-4;
  for (const [a, b] of [[X, Y], [Y, Z], [unit([120, 0]), Y]]) {
    const features = featuresOf(square(a, b).map((place) => dipole("electric", place, a)));
    close(crossPolarDb(features), decibels(along(edge).cross ** 2), 0.3);
  }
});

Deno.test("an upright antenna keeps θ when ripples part its ring into lobes", () => {
  const scatterer = dipole("electric", [1.5 * LAMBDA, 0, 0], [0, 0.4, 1], [0.3, 0]);
  assert.equal(featuresOf([dipole("electric", ORIGIN, Z), scatterer]).coPolarisation, "theta");
});

Deno.test("a turnstile is judged by the hand of its peak, and an omnidirectional helix all round", () => {
  const turnstile = featuresOf([dipole("electric", ORIGIN, X), dipole("electric", ORIGIN, Y, [0, -1])]);
  // On the horizon its field is linear, and each hand has half of the peak's amplitude.
  assert.equal(turnstile.coPolarisation, "rhcp");
  close(crossPolarDb(turnstile), decibels(0.25), 0.1);

  const helix = featuresOf([dipole("electric", ORIGIN, Z), dipole("magnetic", ORIGIN, Z, [0, ETA / 2])]);
  close(crossPolarDb(helix), decibels(1 / 9), 0.01);
});

Deno.test("the rivals of a peak are other lobes and the far side of a ring, and a plain beam has none", () => {
  assert.deepEqual(featuresOf(huygensSource(ORIGIN, Z, X)).rivals, []);

  const both = featuresOf(square(X, Y).map((place) => dipole("electric", place, X)));
  close(dot(unit(both.rivals[0].direction), unit(both.sites.peak[0])), -1, 1e-4);
  close(both.rivals[0].level / both.top, 1, 1e-4);

  const ring = featuresOf([dipole("electric", ORIGIN, Z)]), peak = unit(ring.sites.peak[0]);
  assert(ring.rivals.length <= 12);
  assert(ring.rivals.some(({ direction, level }) => dot(unit(direction), peak) < -0.99 && level > 0.999 * ring.top));
});

Deno.test("within a region the peak is sought there, and the power and the back are the whole pattern's", () => {
  const { sites, directivity, back, top } = featuresOf(huygensSource(ORIGIN, Z, X), undefined, { theta: [60, 100] });
  const amplitude = (theta) => (1 + Math.cos(theta * DEGREE)) / 2;
  close(sites.peak[0][0], 60, 0.05);
  close(directivity, 3 * amplitude(60) ** 2, 0.003);
  close(back / top, amplitude(120) / amplitude(60), 0.002);
});
