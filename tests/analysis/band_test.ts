import assert from "node:assert/strict";
import { analyseBand } from "../../lib/analysis/band.ts";
import { DEGREE, wavelength, wavenumber } from "../../lib/common/constants.ts";
import { dot } from "../../lib/common/vector.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import { sphericalFrame } from "../../lib/pattern/field.ts";
import { close } from "../support/close.ts";
import { dipole } from "../support/dipoles.ts";
import { dipoleRadiator, huygensSource } from "../support/radiators.ts";

const FREQUENCY = 3e9, LAMBDA = wavelength(FREQUENCY), LIGHT = LAMBDA * FREQUENCY, Z = [0, 0, 1], ORIGIN = [0, 0, 0];
const port = (name, position, direction) =>
  dipoleRadiator([dipole("electric", position, direction)], FREQUENCY, { port: name });

Deno.test("the group delay is the cable's, less the way that the source stands towards the direction", async () => {
  const place = [0.03, 0.02, 0.1], cable = 2e-9;
  const radiators = [3.1e9, 2.8e9, 2.9e9, 3.05e9].map((frequency) => {
    const phase = -2 * Math.PI * frequency * cable;
    const sources = huygensSource(place, Z, [1, 0, 0]).map((source) => {
      return { ...source, amplitude: [source.amplitude[0] * Math.cos(phase), source.amplitude[0] * Math.sin(phase)] };
    });
    return dipoleRadiator(sources, frequency);
  });
  for (const delayDirection of [undefined, [70, 200]]) {
    const { results, overBand: [summary] } = await analyseBand(radiators, { delayDirection });
    const expected = cable - dot(place, sphericalFrame(...delayDirection ?? [0, 0])[0]) / LIGHT;
    for (const { groupDelay } of results) close(groupDelay.value / expected, 1, 1e-4);
    close(summary.delayAmbiguity, 1 / 0.15e9, 1e-15);
    close(summary.phaseCentreVariation, 0, 1e-5);
  }
});

Deno.test("a phase centre that moves with frequency has that variation", async () => {
  const radiators = [0, 1, 2].map((i) => dipoleRadiator([dipole("electric", [0, 0.01 * i, 0.02], Z)], 3e9 + 1e8 * i));
  const [{ meanPhaseCentre, phaseCentreVariation }] = (await analyseBand(radiators)).overBand;
  close(meanPhaseCentre[1], 0.01, 1e-5);
  close(phaseCentreVariation, 0.01, 1e-5);
});

Deno.test("parallel dipoles have the envelope correlation, and the summed directivity, of their mutual resistance", async () => {
  for (const gap of [0.1, 0.25, 0.7, 2.3].map((share) => share * LAMBDA)) {
    const x = wavenumber(FREQUENCY) * gap;
    const mutual = 1.5 * (Math.sin(x) / x + Math.cos(x) / x ** 2 - Math.sin(x) / x ** 3);
    const ports = [port("A", ORIGIN, Z), port("B", [gap, 0, 0], Z), port("C", ORIGIN, [0, 1, 0])];
    // The weights bring A and B into phase along +x.
    const weights = [[2, 0], [2 * Math.cos(x), -2 * Math.sin(x)], [0, 0]];
    const [{ envelopeCorrelation, sum }] = (await analyseBand(ports, { weights })).combinations;
    close(envelopeCorrelation[0][1], mutual ** 2, 1e-4);
    close(envelopeCorrelation[2][0], 0, 1e-9);
    close(sum.figures.directivityDbi.value, decibels(3 / (1 + mutual * Math.cos(x))), 0.002);
  }
});

Deno.test("the best of three crossed dipoles is at least 0 dBi everywhere, and each has a third of the sphere", async () => {
  const ports = [[1, 0, 0], [0, 1, 0], Z].map((direction, i) => port(`${i + 1}`, [0.02 * i, 0, 0.05], direction));
  const [{ best }] = (await analyseBand(ports, { region: { theta: [0, 180] } })).combinations;
  close(best.region.minDbi.value, 0, 0.01);
  close(best.peakDbi.value, decibels(1.5), 1e-4);
  for (const share of best.shares) close(share, 1 / 3, 0.005);
  // Within 20° of +z, the better of the level dipoles has 1.5·(1 − sin²θ/2) at worst.
  const [{ best: top }] = (await analyseBand(ports, { region: { theta: [0, 20] } })).combinations;
  close(top.region.minDbi.value, decibels(1.5 * (1 - Math.sin(20 * DEGREE) ** 2 / 2)), 0.002);
  assert.equal(top.shares[2], 0);
});

Deno.test("the sum's gain is for the same total power in", async () => {
  const ports = [port("A", ORIGIN, Z), port("B", ORIGIN, Z)], [{ scale }] = (await analyseBand(ports)).results;
  const calibrations = ports.map(() => ({ scale: scale / 4 }));
  const [{ sum }] = (await analyseBand(ports, { calibrations })).combinations;
  close(sum.efficiency.value, 0.5, 1e-9);
});

Deno.test("options that would do nothing are refused", async () => {
  const [a, b] = [port("A", ORIGIN, Z), port("B", ORIGIN, Z)];
  await assert.rejects(analyseBand([a], { weights: [[1, 0]] }), /only one port/);
  await assert.rejects(analyseBand([a, b], { weights: [[1, 0]] }), /in this order: A, B/);
  await assert.rejects(analyseBand([a, b], { delayDirection: [0, 0] }), /several frequencies/);
});

Deno.test("ports that cancel with equal weights are summed with one reversed", async () => {
  const ports = [port("A", ORIGIN, Z), port("B", ORIGIN, [0, 0, -1])], warnings = [];
  const [{ weights, sum }] = (await analyseBand(ports, { onWarning: (text) => warnings.push(text) })).combinations;
  close(weights[0][0], -Math.SQRT1_2, 1e-12);
  close(sum.figures.directivityDbi.value, decibels(1.5), 1e-4);
  assert.match(warnings.join(), /reversed/);
  await assert.rejects(analyseBand(ports, { weights: [[1, 0], [1, 0]] }), /cancel/);
});
