import assert from "node:assert/strict";
import { analyseBand } from "../../lib/analysis/band.ts";
import { parseLimits } from "../../lib/analysis/limits/read.ts";
import { DEGREE } from "../../lib/common/constants.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import { sphericalFrame } from "../../lib/pattern/field.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { dipoleRadiator, huygensSource, randomDipoles } from "../support/radiators.ts";

const Z = [0, 0, 1], upright = [dipole("electric", [0.02, 0, 0.03], Z)], PEAK = decibels(1.5);
const parse = (text) => parseLimits(new TextEncoder().encode(text), "spec.toml");
const limit = (...lines) => `[[limit]]\n${lines.join("\n")}\n`, mask = (...lines) => `[[mask]]\n${lines.join("\n")}\n`;

async function judge(radiators, text) {
  const warnings = [], onWarning = (warning) => warnings.push(warning);
  return { ...(await analyseBand(radiators, { limits: parse(text), onWarning })).limits, warnings };
}

Deno.test("a bound holds only over its band, and has the margin of its worst frequency", async () => {
  const radiators = [dipoleRadiator(upright, 2.9e9), dipoleRadiator(huygensSource([0, 0, 0], Z, [1, 0, 0]), 3e9)];
  const { pass, results } = await judge(
    radiators,
    [
      'region = "60:90"\n',
      limit('figure = "directivity_dbi"', "min = 1.75", "max = 5"),
      limit('figure = "directivity_dbi"', "min = 4.78", 'band = "3 GHz"'),
      limit('figure = "region.min_dbi"', "min = 0.5", 'band = ["2.9 GHz", "2.9 GHz"]'),
      limit('figure = "coverage.p50_dbi"', "min = 1", "band = 2.9e9"),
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
      mask("theta = 90", 'unit = "dBi"', 'component = "co"', "lower = [[-180, 1.8], [180, 1.8]]"),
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
      mask("phi = 355", 'unit = "dB"', "upper = [[0, 0], [180, 0]]"),
      limit('figure = "peak_phi_deg"', "min = -10", "max = 10"),
    ].join(""),
  );
  assert.deepEqual(results.map(({ status }) => status), ["pass", "pass"]);
  close(results[0].worst.margin, 5, 0.3);
});

Deno.test("a margin within the interval is said to be so, on either side of the bound", async () => {
  const errorsAt = (points) =>
    Promise.resolve([1, 2, 3, 4].map((seed) => dipoleField(randomDipoles(seed, 0.03, 0.002), 3e9, points).values));
  const bounds = [0, 1.7, 1.8, 3];
  const { results } = await judge(
    [dipoleRadiator(upright, 3e9, { errorsAt })],
    [
      ...bounds.map((min) => limit('figure = "directivity_dbi"', `min = ${min}`)),
      ...bounds.map((min) => mask("theta = 90", 'unit = "dBi"', `lower = [[0, ${min}], [360, ${min}]]`)),
    ].join(""),
  );
  const expected = ["pass false", "pass true", "fail true", "fail false"];
  assert.deepEqual(results.map((each) => `${each.status} ${each.withinUncertainty}`), [...expected, ...expected]);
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
      limit('figure = "coverage.p100_dbi"', "min = -7", 'port = "best"'),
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
    [limit('figure = "envelope_correlation"', "max = 1"), /several ports/],
    [limit('figure = "beamwidth_phi_deg"', "min = 1"), /no such figure/],
    [limit('figure = "directivity_dbi"', "min = 0", 'band = ["5 GHz", "6 GHz"]'), /no frequency lies in its band/],
    [limit('figure = "directivity_dbi"', "min = 0", 'port = "B"'), /no port "B"/],
    [mask("phi = 0", 'unit = "dB"', "upper = [[0, 1], [180, 1]]"), /not known along all/],
  ];
  const { pass, results, warnings } = await judge(
    [dipoleRadiator(upright, 3e9, { floor: true })],
    cases.map(([text]) => text).join(""),
  );
  assert(!pass && results.every(({ status }) => status === "unjudged"));
  cases.forEach(([, reason], i) => assert.match(warnings[i], reason));

  const wide = await judge(
    [dipoleRadiator(upright, 3e9)],
    limit('figure = "directivity_dbi"', "min = 0", "band = [2e9, 4e9]"),
  );
  assert(wide.pass);
  assert.match(wide.warnings.join(), /cover only 3 GHz/);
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
    ["# nothing", undefined, /no limits/],
  ];
  for (const [text, line, message] of cases) {
    assert.throws(() => parse(text), { file: "spec.toml", line, message }, text);
  }
});
