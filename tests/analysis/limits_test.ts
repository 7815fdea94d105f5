import assert from "node:assert/strict";
import { analyseBand } from "../../lib/analysis/band.ts";
import { bandJson } from "../../lib/analysis/json.ts";
import { judgeLimits } from "../../lib/analysis/limits/judge.ts";
import { parseLimits } from "../../lib/analysis/limits/read.ts";
import { missingSets } from "../../lib/analysis/missing.ts";
import { DEGREE } from "../../lib/common/constants.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import { sphericalFrame } from "../../lib/pattern/field.ts";
import { withheldFigure } from "../../lib/pattern/figures.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { dipoleRadiator, huygensSource, randomDipoles } from "../support/radiators.ts";

const Z = [0, 0, 1], upright = [dipole("electric", [0.02, 0, 0.03], Z)], PEAK = decibels(1.5);
const DIRECTIVITY = 'level = "directivity"';
const parse = (text) => parseLimits(new TextEncoder().encode(text), "spec.toml");
const limit = (...lines) => `[[limit]]\n${lines.join("\n")}\n`, mask = (...lines) => `[[mask]]\n${lines.join("\n")}\n`;

async function judge(radiators, text, options = {}) {
  const warnings = [], onWarning = (warning) => warnings.push(warning);
  return { ...(await analyseBand(radiators, { limits: parse(text), onWarning, ...options })).limits, warnings };
}

const statuses = async (...args) => (await judge(...args)).results.map(({ status }) => status).join(" ");
const atOrigin = (frequency, more = {}) => dipoleRadiator([dipole("electric", [0, 0, 0], Z)], frequency, more);
const errorsAt = (points) =>
  Promise.resolve([1, 2, 3, 4].map((seed) => dipoleField(randomDipoles(seed, 0.03, 0.002), 3e9, points).values));

Deno.test("a bound holds only over its band, and has the margin of its worst frequency", async () => {
  const radiators = [dipoleRadiator(upright, 2.9e9), dipoleRadiator(huygensSource([0, 0, 0], Z, [1, 0, 0]), 3e9)];
  const { pass, results } = await judge(
    radiators,
    [
      'region = "60:90"\n',
      limit('figure = "directivity_dbi"', "min = 1.75", "max = 5"),
      limit('figure = "directivity_dbi"', "min = 4.78", 'band = "3 GHz"'),
      limit('figure = "region.min_dbi"', "min = 0.5", 'band = ["2.9 GHz", "2.9 GHz"]'),
      limit('figure = "coverage.exceeded_50pct_dbi"', "min = 1", "band = 2.9e9"),
    ].join(""),
  );
  assert.deepEqual([pass, ...results.map(({ status }) => status)], [false, "pass", "fail", "pass", "pass"]);
  const margins = [PEAK - 1.75, decibels(3) - 4.78, decibels(1.125) - 0.5, decibels(1.5 * 15 / 16) - 1];
  results.forEach(({ worst }, i) => close(worst.margin, margins[i], 0.002));
  assert.equal(results[0].worst.frequency, 2.9e9);
});

Deno.test("a mask's margin is that of the closest point, between its corners or at a step", async () => {
  const level = (theta) => decibels(Math.sin(theta * DEGREE) ** 2);
  // A line of slope s touches 20·log sin θ where cot θ = s·ln 10/20, with θ in radians.
  const touch = Math.atan(20 * DEGREE / (0.2 * Math.LN10)) / DEGREE;
  const { results } = await judge(
    [dipoleRadiator(upright, 3e9)],
    [
      mask("phi = 30", 'unit = "dB"', "upper = [[0, -10], [90, 8]]"),
      mask(
        "phi = 30",
        'unit = "dB"',
        "upper = [[-90, 0.1], [-31, 0.1], [-31, -5], [0, -5]]",
        "lower = [[50, -3], [120, -3]]",
      ),
      mask("theta = 90", 'unit = "dBi"', 'component = "co"', DIRECTIVITY, "lower = [[-180, 1.8], [180, 1.8]]"),
    ].join(""),
  );
  close(results[0].worst.margin, -10 + 0.2 * touch - level(touch), 0.001);
  close(results[0].worst.angle, touch, 0.5);
  close(results[1].worst.margin, 0.1, 0.001);
  close(results[2].worst.margin, PEAK - 1.8, 0.001);
  assert.deepEqual(results.map(({ status }) => status), ["pass", "pass", "fail"]);
});

Deno.test("a peak may touch a mask at 0 dB, and its φ may lie either side of zero", async () => {
  const [beam, along] = sphericalFrame(70, 355);
  const { results } = await judge(
    [dipoleRadiator(huygensSource([0, 0.01, 0], beam, along), 3e9)],
    [
      mask("phi = 355", 'unit = "dB"', "upper = [[0, 0], [170, 0], [170, -3], [180, -3]]"),
      limit('figure = "peak_phi_deg"', "min = -10", "max = 10"),
    ].join(""),
  );
  assert.deepEqual(results.map(({ status }) => status), ["pass", "pass"]);
  close(results[0].worst.margin, 5, 0.3);
});

Deno.test("a bound inside the interval is unjudged on either side, unless the decision is simple", async () => {
  const bounds = [1, 1.7, 1.8, 3], radiators = [dipoleRadiator(upright, 3e9, { errorsAt })];
  const text = [
    ...bounds.map((min) => limit('figure = "directivity_dbi"', `min = ${min}`)),
    ...bounds.map((min) => mask("theta = 90", 'unit = "dBi"', DIRECTIVITY, `lower = [[0, ${min}], [360, ${min}]]`)),
  ].join("");
  const expected = {
    "": ["pass false", "unjudged true", "unjudged true", "fail false"],
    'decision = "simple"\n': ["pass false", "pass true", "fail true", "fail false"],
  };
  for (const [decision, four] of Object.entries(expected)) {
    const { results } = await judge(radiators, decision + text);
    assert.deepEqual(results.map((each) => `${each.status} ${each.withinUncertainty}`), [...four, ...four]);
  }
});

Deno.test("no decision passes a withheld figure, or one whose interval is open towards the bound", async () => {
  const band = await analyseBand([atOrigin(3e9)]), [{ figures }] = band.results;
  figures.directivityDbi.interval = [-Infinity, 1.8];
  figures.axialRatioDb = withheldFigure("Only one polarisation was measured.");
  const text = limit('figure = "directivity_dbi"', "min = 1") + limit('figure = "directivity_dbi"', "max = 2") +
    limit('figure = "axial_ratio_db"', "min = 25");
  for (const decision of ["guarded", "simple"]) {
    const { results } = judgeLimits(band, { ...parse(text), decision });
    assert.deepEqual(results.map(({ status }) => status), ["unjudged", "pass", "unjudged"]);
    assert.match(results[0].reason + results[2].reason, /open.*one polarisation/);
  }

  const json = bandJson(band);
  assert.deepEqual([json.pattern.axial_ratio_db, json.pattern.sense], [null, null]);
  assert.deepEqual(Object.keys(json.withheld), ["axial_ratio_db", "sense"]);
  assert.deepEqual(json.intervals.directivity_dbi, [null, 1.8]);
});

Deno.test("a mask in dBi is of gain and carries the calibration's uncertainty, unless it asks for directivity", async () => {
  const flat = (level, ...more) =>
    mask("theta = 90", 'unit = "dBi"', `lower = [[0, ${level}], [90, ${level}]]`, ...more);
  const mean = (...more) => limit('figure = "region.mean_dbi"', "min = 1", ...more);
  const text = `region = "80:100"\n${flat(-2)}${flat(1.7, DIRECTIVITY)}${mean()}${mean('level = "gain"')}${
    mean(DIRECTIVITY)
  }`;
  assert.equal(await statuses([atOrigin(3e9)], text), "pass unjudged pass unjudged pass");

  // Half of the power is lost, so the gain is −1.25 dBi.
  const [{ scale }] = (await analyseBand([atOrigin(3e9)])).results, calibrations = [{ scale: scale / 2 }];
  assert.equal(await statuses([atOrigin(3e9)], text, { calibrations }), "fail fail pass pass pass");
  const band = await analyseBand([atOrigin(3e9)], { calibrations });
  band.results[0].scaleInterval = [-1, 1];
  const { results } = judgeLimits(band, parse(flat(-2.3) + flat(-2.2) + flat(-0.3) + flat(-0.2)));
  assert.deepEqual(results.map(({ status }) => status), ["pass", "unjudged", "unjudged", "fail"]);
});

Deno.test("a mask is unjudged where it, or the peak that it hangs from, may lie in unmeasured directions", async () => {
  const cutOff = (tilt) => {
    const [beam, along] = sphericalFrame(tilt, 0);
    return [withinCone(dipoleField(huygensSource([0, 0, 0], beam, along), 3e9, sphereGrid(10)), 120)];
  };
  const line = (text) => mask("phi = 0", 'unit = "dB"', text);
  const behind = line("upper = [[100, -3], [150, -3]]"), ahead = line("lower = [[0, -30], [30, -30]]");
  assert.equal(await statuses(cutOff(0), behind + ahead), "unjudged pass");
  assert.equal(await statuses(cutOff(140), line("lower = [[100, -1], [120, -1]]")), "unjudged");
});

Deno.test("coverage is named from either end", async () => {
  // A dipole's level is 1.5·(1 − u²), and |u| is spread evenly.
  const text = ["exceeded_20", "cdf_20"].map((name) => limit(`figure = "coverage.${name}pct_dbi"`, "min = 0")).join("");
  const band = await analyseBand([atOrigin(3e9)], { limits: parse(text) }), { coverage, limits } = bandJson(band);
  assert.deepEqual(limits.results.map(({ status }) => status), ["pass", "fail"]);
  close(coverage.exceeded_20pct_dbi, decibels(1.5 * (1 - 0.2 ** 2)), 0.01);
  close(coverage.cdf_20pct_dbi, decibels(1.5 * (1 - 0.8 ** 2)), 0.02);
});

Deno.test("a missing port, frequency or part of a band leaves unjudged the limits that apply to it", async () => {
  const { results: [one] } = await analyseBand([atOrigin(3e9)]);
  const status = (gigahertz, scope, { missing, second = [], weak } = {}) => {
    const at = (port) => (f) => {
      const figures = f === weak ? { ...one.figures, directivityDbi: { value: 0.5 } } : one.figures;
      return { ...one, frequency: 1e9 * f, port, figures };
    };
    const results = [...gigahertz.map(at("A")), ...second.map(at("B"))];
    const band = { results, combinations: [], overBand: [], missing: missingSets(results, missing) };
    return judgeLimits(band, parse(limit('figure = "directivity_dbi"', "min = 1", scope))).results[0].status;
  };
  const span = "band = [2e9, 3e9]", even = [2, 2.25, 2.5, 2.75, 3];
  const cases = [
    ["pass", even, span],
    ["pass", [2, 3], span],
    ["pass", [1, 2, 4, 8, 16], "band = [1e9, 16e9]"],
    ["unjudged", [2, 6], "band = [2e9, 6e9]"],
    ["unjudged", even.slice(1), span],
    ["unjudged", even.slice(0, -1), span],
    ["unjudged", [2, 2.1, 2.2, 2.9, 3], span],
    ["pass", [2, 2.1, 2.2, 2.9, 3], "band = [2e9, 2.2e9]"],
    ["pass", [2, 2.1, 2.2, 2.9, 3], ""],
    ["pass", even, "band = [2.1e9, 2.9e9]"],
    ["unjudged", even, "band = [2.1e9, 2.9e9]", { weak: 3 }],
    ["unjudged", even, "", { missing: [{ port: "B" }] }],
    ["pass", even, 'port = "A"', { missing: [{ port: "B" }] }],
    ["unjudged", even, span, { missing: [{ frequency: 2.6e9 }] }],
    ["pass", even, span, { missing: [{ frequency: 3.25e9 }] }],
    ["unjudged", even, 'port = "B"', { second: [2, 2.25, 2.75, 3] }],
    ["pass", even, 'port = "A"', { second: [2, 2.25, 2.75, 3] }],
    ["fail", even, "", { missing: [{ port: "B" }], weak: 2 }],
  ];
  for (const [expected, ...given] of cases) assert.equal(status(...given), expected, JSON.stringify(given));

  const field = { ...dipoleField(upright, 3e9, sphereGrid(15)), port: "A", missing: [{ port: "B" }] };
  assert.equal(await statuses([field], limit('figure = "directivity_dbi"', "min = 1")), "unjudged");
});

Deno.test("a group delay passes only if no other delay fits its phases", async () => {
  const behind = (cable, step) =>
    [-1, 0, 1].map((i) => {
      const frequency = 3e9 + i * step, phase = -2 * Math.PI * frequency * cable;
      return dipoleRadiator([dipole("electric", [0, 0, 0], Z, [Math.cos(phase), Math.sin(phase)])], frequency);
    });
  const delay = (...more) => limit('figure = "group_delay_ns"', "max = 4", ...more);
  // In steps of 100 MHz, 12 ns looks just like 2 ns.
  assert.equal(await statuses(behind(12e-9, 1e8), delay() + delay("longest_delay_ns = 15")), "unjudged unjudged");
  assert.equal(await statuses(behind(2e-9, 1e8), delay("longest_delay_ns = 7")), "pass");
  assert.equal(await statuses(behind(12e-9, 5e6), delay()), "fail");
  assert.equal(await statuses(behind(2e-9, 5e6), delay()), "pass");
});

Deno.test("limits apply to one port, to the best, to the sum and to each pair", async () => {
  const ports = [Z, [1, 0, 1]].map((along, i) =>
    dipoleRadiator([dipole("electric", [0, 0, 0], along)], 3e9, { port: `${i + 1}` })
  );
  const { pass, results } = await judge(
    ports,
    [
      limit('figure = "envelope_correlation"', "max = 0.6"),
      limit('figure = "directivity_dbi"', "min = 1", "port = 2"),
      limit('figure = "coverage.cdf_0pct_dbi"', "min = -7", 'port = "best"'),
      limit('figure = "directivity_dbi"', "max = 2", 'port = "sum"'),
    ].join(""),
  );
  assert(pass);
  close(results[0].worst.margin, 0.1, 1e-6);
  assert.deepEqual(results.map(({ margins }) => margins.map(({ port }) => port)), [["1 and 2"], ["2"], ["best"], [
    "sum",
  ]]);
});

Deno.test("a limit that the data cannot test is no pass, and says why", async () => {
  const cases = [
    [limit('figure = "gain_dbi"', "min = 0"), /needs a gain standard/],
    [limit('figure = "region.min_dbi"', "min = -99"), /needs a region/],
    [limit('figure = "group_delay_ns"', "max = 9"), /several frequencies/],
    [limit('figure = "envelope_correlation"', "max = 0.5"), /several ports/],
    [limit('figure = "beamwidth_phi_deg"', "min = 1"), /no such figure/],
    [limit('figure = "directivity_dbi"', "min = 1", 'band = ["5 GHz", "6 GHz"]'), /no frequency lies in its band/],
    [limit('figure = "directivity_dbi"', "min = 1", 'port = "B"'), /no port "B"/],
    [mask("phi = 0", 'unit = "dB"', "lower = [[60, -9], [120, -9]]"), /not known along all/],
  ];
  const { pass, results, warnings } = await judge(
    [dipoleRadiator(upright, 3e9, { floor: true })],
    cases.map(([text]) => text).join(""),
  );
  assert(!pass && results.every(({ status }) => status === "unjudged"));
  cases.forEach(([, reason], i) => assert.match(warnings[i], reason));
});

Deno.test("a bad specification is refused at its line, with the nearest key", () => {
  const good = limit('figure = "gain_dbi"', "min = 1");
  const cases = [
    [good + limit('figure = "gain_dbi"', "mni = 1"), 6, /Did you mean "min"/],
    [limit('figure = "sidelobe"', "max = 1"), 2, /Did you mean "side_lobe_db"/],
    ['[[limits]]\nfigure = "gain_dbi"', 1, /Did you mean "limit"/],
    [`${good}region = "0:90"`, 4, /at the top/],
    [limit('figure = "gain_dbi"'), 1, /no bound/],
    [limit('figure = "gain_dbi"', "min = nan"), 3, /must be a number/],
    [limit('figure = "gain_dbi"', "min = 3", "max = 2"), 1, /above/],
    [limit('figure = "efficiency"', "min = 50"), 1, /0\.5/],
    [`${good}band = [2.4, 2.5]`, 4, /too low/],
    [mask("phi = 0", "upper = [[0, 0], [9, 0]]"), 1, /`unit` is missing/],
    [mask("phi = 0", 'unit = "dB"', "upper = [[30, 0], [9, 0]]"), 4, /must rise/],
    [mask('unit = "dB"', "upper = [[0, 0], [9, 0]]"), 1, /one cut/],
    [limit('figure = "coverage.p20_dbi"', "min = 0"), 2, /exceeded_20pct_dbi.*cdf_20pct_dbi/],
    [`decision = "strict"\n${good}`, 1, /"guarded" or "simple"/],
    [`${good}${DIRECTIVITY}`, 4, /`level` is for/],
    [`${good}longest_delay_ns = 5`, 4, /group_delay_ns alone/],
    [mask("phi = 0", 'unit = "dB"', "upper = [[0, 0], [30, 20], [90, 20]]"), 4, /cannot be missed/],
    [mask("phi = 0", 'unit = "dB"', "upper = [[0, -9], [9, -9]]", "lower = [[5, -3], [20, -3]]"), 5, /At 5°/],
    ["# nothing", undefined, /no limits/],
  ];
  for (const [text, line, message] of cases) {
    assert.throws(() => parse(text), { file: "spec.toml", line, message }, text);
  }
});

Deno.test("a bound that cannot fail is refused, in a file and in a script", async () => {
  const idle = [
    ["side_lobe_db", { max: 20 }],
    ["side_lobe_db", { min: -40, max: 20 }],
    ["cross_polar_db", { max: 25 }],
    ["front_to_back_db", { min: -15 }],
    ["axial_ratio_db", { min: -3 }],
    ["axial_ratio_db", { max: 60 }],
    ["directivity_dbi", { min: -3 }],
    ["efficiency", { min: 0 }],
    ["envelope_correlation", { max: 1.5 }],
    ["region.power_share_db", { max: 3 }],
    ["peak_theta_deg", { min: 0, max: 180 }],
    ["peak_phi_deg", { min: -180, max: 180 }],
    ["beamwidth_phi_deg", { max: 400 }],
    ["phase_variation_deg", { min: -5 }],
    ["gain_dbi", { min: -999 }],
  ];
  const textOf = (figure, bounds) =>
    limit(`figure = "${figure}"`, ...Object.entries(bounds).map((each) => each.join("=")));
  const run = (...limits) => analyseBand([atOrigin(3e9)], { limits: { limits } });
  for (const [figure, bounds] of idle) {
    assert.throws(() => parse(textOf(figure, bounds)), { line: 1, message: /cannot miss/ }, figure);
    await assert.rejects(run({ name: "Idle", figure, ...bounds }), /"Idle".*cannot miss/);
  }
  for (const bounds of [{}, { min: NaN }, { max: Infinity }, { min: 3, max: 2 }, { min: 1, mx: 2 }]) {
    await assert.rejects(run({ name: "Bad", figure: "gain_dbi", ...bounds }), { name: "InputError" });
  }
  await assert.rejects(run(), /no limits/);

  const halfIdle = textOf("peak_theta_deg", { min: -5, max: 5 }) + textOf("envelope_correlation", { min: 0, max: 0.3 });
  assert.equal(parse(halfIdle).limits.length, 2);
});
