import assert from "node:assert/strict";
import { analyse } from "../../lib/analysis/analyse.ts";
import { analyseBand } from "../../lib/analysis/band.ts";
import { coverageFactor } from "../../lib/budget/combine.ts";
import { budgetOf } from "../../lib/budget/laboratory.ts";
import { readBudget } from "../../lib/budget/read.ts";
import { ETA, NEPER_DB } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { readField } from "../../lib/formats/field/read.ts";
import { writeField } from "../../lib/formats/field/write.ts";
import { runJob } from "../../lib/job/run.ts";
import { decibels, intensities } from "../../lib/pattern/directivity.ts";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import { transform } from "../../lib/transform/transform.ts";
import { Folder } from "../support/cli.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

/** Four by four Huygens sources that face along x, polarised along z. */
const ARRAY = [-0.075, -0.025, 0.025, 0.075].flatMap((y, _, all) =>
  all.flatMap((
    z,
  ) => [dipole("electric", [0, y, z], [0, 0, 1]), dipole("magnetic", [0, y, z], [0, -1, 0], [0.9 * ETA, 0])])
);
const FAR = dipoleField(ARRAY, 3e9, sphereGrid(7.5)), calibrations = [{ scale: 1e-8 }];

async function assessed(terms, options = {}, field = FAR) {
  return await analyseBand([field], { calibrations, budget: budgetOf({ terms }), ...options });
}

const random = seededRandom(7);
const DRAW = {
  "normal": () => random.normal(),
  "rectangular": () => Math.sqrt(3) * (2 * random.uniform() - 1),
  "triangular": () => Math.sqrt(6) * (random.uniform() - random.uniform()),
  "u-shaped": () => Math.SQRT2 * Math.cos(2 * Math.PI * random.uniform()),
};

Deno.test("the coverage factor covers 95 % of any mixture of distributions", () => {
  for (const sizes of [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0.2, 0, 0, 1], [0.3, 1, 0, 1], [1, 1, 1, 1]]) {
    const parts = Object.keys(DRAW).map((distribution, i) => ({
      distribution,
      standard: sizes[i],
      degreesOfFreedom: Infinity,
    }));
    const sums = Array.from(
      { length: 2e4 },
      () => parts.reduce((sum, part) => sum + part.standard * DRAW[part.distribution](), 0),
    );
    const reach = coverageFactor(parts) * Math.hypot(...sizes);
    close(sums.filter((sum) => Math.abs(sum) <= reach).length / sums.length, 0.9545, 0.015);
  }
  // Table G.2 of the GUM.
  for (const [degreesOfFreedom, k] of [[1, 13.97], [2, 4.53], [5, 2.65], [12, 2.23]]) {
    close(coverageFactor([{ distribution: "normal", standard: 1, degreesOfFreedom }]), k, 0.015);
  }
});

Deno.test("a term of level moves gains and efficiency alone, and the limits use the total", async () => {
  const terms = [{ term: 3, db: 0.6, k: 2 }, { term: "mismatch", db: 0.4, k: 1 }, {
    term: 5,
    db: 9,
    k: 1,
    band: [1e9, 2e9],
  }];
  const gain = (await analyse(FAR, { calibration: calibrations[0] })).gainDbi.value;
  const limits = { limits: [0.9, 1.1].map((under) => ({ name: "Gain", figure: "gain_dbi", min: gain - under })) };
  const band = await assessed(terms, { limits }), { figures, terms: laid } = band.results[0].budget;

  close(figures.gain_dbi.expanded, 1, 1e-3);
  close(figures["coverage.exceeded_50pct_dbi"].expanded, 1, 0.01);
  close(figures.efficiency.standard / figures.efficiency.value, 1 / NEPER_DB, 1e-3);
  assert(figures.directivity_dbi.expanded < 0.01 && figures.beamwidth_theta_deg.expanded < 0.05);
  close(laid[2].share.gain_dbi, 0.36, 1e-3);
  assert.deepEqual([laid.length, laid[4].status, laid[5].status], [18, "not assessed", "stated"]);
  assert.deepEqual(band.limits.results.map(({ status }) => status), ["unjudged", "pass"]);
});

Deno.test("each kind of term has its textbook effect", async () => {
  const of = async (term) => (await assessed([term])).results[0].budget.figures;
  const stray = await of({ term: "room", strayDb: -45 }), size = 10 ** (-45 / 20) / Math.SQRT2;
  close(stray.gain_dbi.standard, NEPER_DB * size, 0.002);
  // The highest of four equal lobes moves further than any one.
  close(stray.side_lobe_db.standard / (NEPER_DB * size * 10 ** (-stray.side_lobe_db.value / 20)), 1.25, 0.25);

  const probe = await of({ term: 2, crossPolarDb: -30 });
  assert(probe.gain_dbi.standard < 0.005);
  assert(probe.axial_ratio_db.interval[0] < 30.5 && probe.axial_ratio_db.interval[0] > 26);

  const turned = await of({ term: 7, degrees: 0.3, k: 1 });
  for (const angle of ["theta", "phi"]) close(turned[`peak_${angle}_deg`].standard, 0.3, 0.01);
  assert(turned.gain_dbi.standard < 0.005);

  const bent = await of({ term: "linearity", dbPer10Db: 0.1, k: 1 });
  close(bent.side_lobe_db.standard, -0.01 * bent.side_lobe_db.value, 0.015);

  const mismatch = { lossDb: -10 * Math.log10(0.75) };
  const port = await assessed([{ term: 6, s11: 0.01, k: 1 }], { calibrations: [{ scale: 1e-8, mismatch }] });
  close(port.results[0].match.mismatchDb.interval[1], -10 * Math.log10(1 - 0.52 ** 2), 0.005);
});

Deno.test("a mask allows for a stated term, and what was not measured has its line", async () => {
  const lobe = (await analyse(FAR)).figures.sideLobeDb.value + 0.3;
  const mask = { name: "Lobes", cut: { theta: 90 }, component: "total", unit: "dB", upper: [[35, lobe], [90, lobe]] };
  const statusWith = async (terms) => (await assessed(terms, { limits: { limits: [mask] } })).limits.results[0].status;
  assert.deepEqual([await statusWith([]), await statusWith([{ term: 16, strayDb: -35 }])], ["pass", "unjudged"]);

  const [{ budget, figures }] = (await assessed([], {}, withinCone(FAR, 150))).results;
  assert(budget.terms[8].status === "measured" && budget.terms[8].share.directivity_dbi > 0.9);
  assert(Number.isFinite(figures.directivityDbi.interval[0]));
  assert.equal(budget.figures.directivity_dbi.expanded, Infinity);
});

Deno.test("a scan's noise and its receiver's linearity are what repeated scans show", async () => {
  using folder = new Folder();
  const scan = dipoleField(ARRAY, 3e9, sphereGrid(7.5, 0.3));
  const figuresOf = async (field) => (await analyse((await transform(field, { correct: "none" }))[0])).figures;
  const exact = await figuresOf(scan), values = [];
  for (let seed = 1; seed <= 12; seed++) {
    values.push((await figuresOf(addNoise(scan, 35, seed))).directivityDbi.value);
  }
  const mean = values.reduce((a, b) => a + b) / values.length, errors = values.map((value) => value - mean);
  const level = (at) => Math.hypot(scan.values[at & ~1], scan.values[at | 1]) || 1;
  const bent = await figuresOf({ ...scan, values: scan.values.map((value, at) => value * level(at) ** 0.02) });

  await writeField(folder.file("scan.csv"), addNoise(scan, 35, 99));
  folder.write("budget.toml", '[[term]]\nterm = "linearity"\ndb_per_10_db = 0.2\nk = 1\n');
  const job = { command: "transform", samples: folder.file("scan.csv"), budget: folder.file("budget.toml") };
  const { terms } = (await runJob(job)).band.results[0].budget;
  close(Math.log2(terms[17].standard.directivity_dbi / (Math.hypot(...errors) / Math.sqrt(errors.length))), 0, 1);
  close(terms[12].standard.side_lobe_db / Math.abs(bent.sideLobeDb.value - exact.sideLobeDb.value), 1, 0.1);
});

Deno.test("cuts, levels of EIRP, named regions and a band's delay have budgets too", async () => {
  using folder = new Folder();
  const terms = [{ term: 5, db: 0.5, k: 2 }, { term: 16, strayDb: -50 }, { term: 7, degrees: 0.2, k: 1 }];
  const turn = Float64Array.from({ length: 360 }, (_, at) => at % 2 ? at - 1 : 90);
  const [cut] = (await assessed(terms, {}, dipoleField(ARRAY, 3e9, sphericalPoints(turn)))).results;
  close(cut.gainDbi.value - cut.gainDbi.interval[0], 0.5, 0.005);
  close(cut.budget.figures.peak_phi_deg.standard, 0.2, 0.03);

  const rows = Array.from(
    intensities(FAR),
    (power, i) => [...FAR.angles.subarray(2 * i, 2 * i + 2), decibels(power + 1)],
  );
  folder.write("eirp.csv", `theta_deg,phi_deg,eirp_dbm\n${rows.join("\n")}\n`);
  const options = { calibrations: undefined, region: ["front=60:120,330:30", "top=0:30"] };
  const [{ budget, eirp }] = (await assessed(terms, options, await readField(folder.file("eirp.csv")))).results;
  for (const key of ["trp_dbm", "regions.front.power_dbm"]) close(budget.terms[4].standard[key], 0.25, 1e-3);
  assert(eirp.trpDbm.interval[1] - eirp.trpDbm.value >= 0.5);

  const delayed = budgetOf({ terms: [...terms, { term: "phase", figures: { group_delay_ns: 0.3 }, k: 1 }] });
  const band = await analyseBand([FAR, dipoleField(ARRAY, 3.01e9, sphereGrid(7.5))], { budget: delayed });
  const { groupDelay: { value, interval }, budget: { figures } } = band.results[0];
  close(figures.group_delay_ns.standard, 0.31, 0.01);
  close(1e9 * (interval[1] - value), figures.group_delay_ns.expanded, 1e-6);
});

Deno.test("a budget's file is refused where it is unclear, with the line", async () => {
  using folder = new Folder();
  for (
    const [text, message] of [
      ['term = "room"\ndb = 0.1', /line 2: .*what its size is/],
      ['term = "rooom"\ndb = 0.1\nk = 2', /line 3: .*\nDid you mean "room"/],
      ["term = 16\nstray_db = 45", /line 4: .*\nGive a negative/],
      ["term = 16\ndB = 0.1", /line 4: Unknown key/],
      ['term = 3\ndb = 0.1\nk = 2\ndistribution = "uniform"', /takes no `k`/],
      ["term = 3\ndb = 0.1\ndegrees = 1\nk = 2", /one size/],
      ["term = 3\nk = 2\nfigures = { region.mean_db = 1 }", /line 5: .*\nDid you mean "region.mean_db/],
    ]
  ) {
    folder.write("budget.toml", `# Ours\n[[term]]\n${text}\n`);
    await assert.rejects(readBudget(folder.file("budget.toml")), message);
  }
});
