import assert from "node:assert/strict";
import { analyseBand, joinBand } from "../../lib/analysis/band.ts";
import { mapFigure } from "../../lib/analysis/catalogue.ts";
import { pairCorrelations } from "../../lib/analysis/correlation.ts";
import { bandJson } from "../../lib/analysis/json.ts";
import { DEGREE, wavelength, wavenumber } from "../../lib/common/constants.ts";
import { dot } from "../../lib/common/vector.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import { sphericalFrame } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { dipoleRadiator, huygensSource, randomDipoles } from "../support/radiators.ts";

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

Deno.test("ports that cancel have a sum of zero, and keep their weights", async () => {
  const ports = [port("A", ORIGIN, Z), port("B", ORIGIN, [0, 0, -1])];
  for (const weights of [undefined, [[1, 0], [1, 0]]]) {
    const [json] = bandJson(await analyseBand(ports, { weights })).combinations;
    close(json.weights[0][0], Math.SQRT1_2, 1e-12);
    assert.equal(json.sum.directivity_dbi, null);
    assert.match(json.sum.withheld.directivity_dbi, /sum is zero/);
  }
  const [{ sum }] = (await analyseBand(ports, { weights: [[1, 0], [-1, 0]] })).combinations;
  close(sum.figures.directivityDbi.value, decibels(1.5), 1e-4);
});

Deno.test("with no calibration a weaker port stays weaker", async () => {
  // Along the horizon the upright dipole has 1.5, and the level one 1.5·sin²φ times its share of the power.
  const upright = dipoleRadiator([dipole("electric", ORIGIN, Z, [Math.SQRT1_2, 0])], FREQUENCY, { port: "B" });
  const ports = [port("A", ORIGIN, [1, 0, 0]), upright];
  const [{ best, levelsDb }] = (await analyseBand(ports, { region: "89.9:90.1" })).combinations;
  close(levelsDb[1], decibels(0.5), 1e-6);
  close(best.shares[1], 0.5, 0.005);
  close(best.region.minDbi.value, decibels(0.75), 0.001);
  close(best.peakDbi.value, decibels(1.5), 1e-4);
});

Deno.test("a port named best or sum stays apart from the ports together", async () => {
  const ports = [port("best", ORIGIN, Z), port("sum", ORIGIN, [1, 0, 0])];
  const limits = ["best", "(best)"].map((port) => ({ name: port, figure: "coverage.cdf_0pct_dbi", min: -4, port }));
  const band = await analyseBand(ports, { limits: { limits } }), [{ best, sum }] = band.combinations;
  assert.deepEqual([best.port, sum.port], ["(best)", "(sum)"]);
  assert.deepEqual(band.limits.results.map(({ status }) => status), ["fail", "pass"]);
});

Deno.test("weights follow their ports, and the ports together are withheld where one is missing", async () => {
  const at = (frequency, name, along) => dipoleRadiator([dipole("electric", ORIGIN, along)], frequency, { port: name });
  const along = { A: Z, B: [1, 0, 0], C: [0, 1, 0] }, sets = { 3e9: "ABC", 3.1e9: "CBA", 3.2e9: "AC" };
  const radiators = Object.entries(sets).flatMap(([f, names]) => [...names].map((name) => at(+f, name, along[name])));
  const { combinations, missing } = await analyseBand(radiators, { weights: [[1, 0], [0, 0], [0, 0]] });
  assert.equal(combinations[1].sum.figures.coPolarisation, "theta");
  assert.deepEqual(missing, [{ frequency: 3.2e9, port: "B" }]);
  assert.match(combinations[2].best.peakDbi.withheld, /port B/);
  assert.match(combinations[2].sum.figures.directivityDbi.withheld, /port B/);
});

Deno.test("the intervals of the ports together and of the delay hold the truth, and are not far too wide", async () => {
  const sources = { A: [dipole("electric", [0.02, 0, 0], Z)], B: [dipole("electric", [-0.01, 0, 0], [1, 0, 1])] };
  const figuresOf = async (radiator) => {
    const radiators = [3e9, 3.1e9].flatMap((frequency) => ["A", "B"].map((name) => radiator(name, frequency)));
    const { combinations: [all], results } = await analyseBand(radiators, {
      region: "60:90",
      delayDirection: [90, 90],
    });
    const { best, sum } = all;
    return [
      ...[best, sum].flatMap((
        { region, coverage },
      ) => [region.meanDbi, region.minDbi, region.powerShareDb, coverage[50]]),
      best.peakDbi,
      sum.figures.directivityDbi,
      { value: all.envelopeCorrelation[0][1], interval: all.envelopeIntervals?.[0][1] },
      mapFigure(results[0].groupDelay, (seconds) => 1e9 * seconds),
    ];
  };
  const truth = await figuresOf((name, frequency) => dipoleRadiator(sources[name], frequency, { port: name }));

  let seed = 0;
  const stray = () => randomDipoles(++seed, 0.02, 0.002);
  const measured = await figuresOf((name, frequency) => {
    const draws = Array.from({ length: 8 }, stray);
    const errorsAt = (points) => Promise.resolve(draws.map((draw) => dipoleField(draw, frequency, points).values));
    return dipoleRadiator([...sources[name], ...stray()], frequency, { port: name, errorsAt });
  });
  measured.forEach(({ interval: [low, high] }, i) => {
    assert(
      low < truth[i].value && truth[i].value < high && high - low < 2,
      `${i}: ${truth[i].value}, ${low} to ${high}`,
    );
  });
});

Deno.test("what a port did not see is withheld from the ports together and from the delay", async () => {
  const { results } = await analyseBand([3e9, 3.1e9].flatMap((frequency) => [
    dipoleRadiator([dipole("electric", ORIGIN, Z)], frequency, { port: "A" }),
    dipoleRadiator([dipole("electric", ORIGIN, [1, 0, 0])], frequency, { port: "B" }),
  ]));
  for (const unseen of [{ polarisation: true }, { detail: "The steps are too coarse." }]) {
    const json = bandJson(
      await joinBand(results.map((result) => result.port === "A" ? { ...result, unseen } : result)),
    );
    const [{ best, sum, envelope_correlation }] = json.combinations;
    const figures = [best.directivity_dbi, best.shares[0], sum.directivity_dbi, envelope_correlation[0][1]];
    assert.deepEqual([...figures, json.results[0].group_delay_ns], Array(5).fill(null));
    close(json.results[1].group_delay_ns, 0, 1e-6);
  }
});

Deno.test("a delay has no value in a null, and takes no slope across a gap", async () => {
  const radiators = [2.4e9, 2.41e9, 5.03e9, 5.04e9].map((frequency) => {
    const phase = -2 * Math.PI * frequency * 7e-9;
    return dipoleRadiator([dipole("electric", ORIGIN, Z, [Math.cos(phase), Math.sin(phase)])], frequency);
  });
  for (const { groupDelay } of (await analyseBand(radiators)).results) close(groupDelay.value, 7e-9, 1e-13);
  const { results } = await analyseBand(radiators, { delayDirection: [0, 0] });
  assert.match(results[0].groupDelay.withheld, /too weak/);
});

Deno.test("a region is taken as the command takes it, and anything else is refused", async () => {
  const sources = [port("A", ORIGIN, Z)];
  close((await analyseBand(sources, { region: "60:90" })).results[0].region.meanDbi.value, decibels(1.375), 0.002);
  for (const region of ["north", [60, 90], { theta: "60:90" }, { theta: [60, 90], phy: [0, 9] }, null, 60]) {
    await assert.rejects(analyseBand(sources, { region }), { name: "InputError" });
  }
});

Deno.test("the ports together allow for a small cone that was not measured, and are withheld for a wide one", async () => {
  const sources = { A: huygensSource(ORIGIN, Z, [1, 0, 0]), B: huygensSource([0.02, 0, 0], Z, [0.6, 0.8, 0]) };
  const together = async (ends, options = {}) => {
    const fields = ["A", "B"].map((name, i) => (
      { ...withinCone(dipoleField(sources[name], FREQUENCY, sphereGrid(10)), ends[i]), port: name }
    ));
    const [all] = (await analyseBand(fields, { region: "90:180", ...options })).combinations, { best, sum } = all;
    return [best.peakDbi, best.region.meanDbi, sum.figures.directivityDbi, pairCorrelations(all)[0].figure];
  };
  const truth = await together([180, 180]);
  for (const ends of [[160, 160], [180, 160]]) {
    const figures = await together(ends, { region: "60:180" }),
      whole = await together([180, 180], { region: "60:180" });
    figures.forEach(({ interval: [low, high] }, i) => {
      assert(low - 1e-4 <= whole[i].value && whole[i].value <= high + 1e-4 && high < Infinity, `${i}: ${low}, ${high}`);
    });
  }

  const [peak, mean, sum, correlation] = await together([120, 120]);
  assert(mean.withheld && correlation.withheld);
  assert(peak.interval[0] < truth[0].value && sum.interval[0] < truth[2].value);

  // A Huygens source sends 1/64 of its power beyond 120°.
  const silent = await together([120, 120], { unmeasured: "zero" });
  close(silent[1].value, decibels(2 * (1 / 8 - 1 / 64) / (63 / 64)), 0.01);
});
