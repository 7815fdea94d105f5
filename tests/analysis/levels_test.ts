// Far fields that are only levels, and those of a few cuts, against closed forms.
import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { analyse } from "../../lib/analysis/analyse.ts";
import { analyseBand } from "../../lib/analysis/band.ts";
import { gridRadiator } from "../../lib/analysis/field_radiator.ts";
import { calibrationForPower } from "../../lib/analysis/input_power.ts";
import { analysisJson, bandJson } from "../../lib/analysis/json.ts";
import { parseLimits } from "../../lib/analysis/limits/read.ts";
import { parseField } from "../../lib/formats/field/read.ts";
import { encodeField } from "../../lib/formats/field/write.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { spiralOver } from "../../lib/pattern/directions.ts";
import { encoded, readText } from "../formats/field/support.ts";

const sin = (degrees) => Math.sin(degrees * Math.PI / 180), cos = (degrees) => sin(degrees + 90);
const db = (power) => (10 * Math.log10(Math.max(power, 1e-12))).toFixed(4);
const steps = (from, to, step) => Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
const grid = (step, first = 0, last = 180 - first) =>
  steps(first, last, step).flatMap((theta) => steps(0, 360 - step, step).map((phi) => [theta, phi]));

const table = (columns, directions, cells) =>
  readText([`theta_deg,phi_deg,${columns}`, ...directions.map((own) => [...own, cells(...own)].join())]);
const json = async (field, options) => analysisJson(await analyse(field, options));
const limits = (text) => parseLimits(encoded(text), "limits.toml");

function near(found, expected, tolerance) {
  ok(typeof found === "number" && Math.abs(found - expected) <= tolerance, `${found} is not ${expected}`);
}

/** The gains in θ and in φ of a short dipole along x. */
const dipole = (theta, phi) => [1.5 * (cos(theta) * cos(phi)) ** 2, 1.5 * sin(phi) ** 2];

/** Its EIRP in dBm for 100 mW. */
const eirp = (theta, phi) => db(100 * dipole(theta, phi).reduce((a, b) => a + b));

/** Of a Huygens source that points along z, with E along x. */
const huygens = (theta, phi) => [cos(phi), -sin(phi)].map((part) => part * (1 + cos(theta)) / 2);

Deno.test("a dipole's EIRP gives its TRP, on any set of directions", async () => {
  const sets = [grid(5), grid(15), grid(30), grid(15, 15), grid(10, 5), grid(10).filter((_, i) => i % 50 !== 49)];
  for (const directions of [...sets, spiralOver({ theta: [0, 180] }, 200)]) {
    const found = await json(table("eirp_dbm", directions, eirp));
    near(found.trp_dbm, 20, 0.02);
    near(found.peak_eirp_dbm, 21.761, 0.05);
    deepEqual([found.phase, found.gain_dbi, found.phase_centre_m], ["unknown", undefined, null]);
  }
  const parted = table("eirp_theta_dbm,eirp_phi_dbm", grid(15), (...own) => dipole(...own).map((g) => db(100 * g)));
  const found = await json(parted, { calibration: calibrationForPower(0.2) });
  near(found.trp_dbm, 20, 0.02);
  near(found.efficiency, 0.5, 0.003);
});

Deno.test("each named region has its power, its coverage and its limits", async () => {
  const field = table("eirp_dbm", grid(5), (theta) => db(150 * sin(theta) ** 2));
  const specification = limits([
    'regions = { cap = "0:30" }',
    '[[limit]]\nfigure = "regions.cap.max_dbm"\nmax = 15.5',
    '[[limit]]\nfigure = "regions.horizon.coverage.cdf_50pct_dbm"\nmin = 21',
    '[[limit]]\nfigure = "trp_dbm"\nmin = 19.9',
    '[[limit]]\nfigure = "regions.other.min_dbi"\nmin = 0',
  ]);
  const region = ["horizon=60:90", "upper=0:90,0:180"];
  const found = bandJson(await analyseBand([field], { region, limits: specification }));

  // The share of the power between two angles is the change of (3 cos θ − cos³ θ)/4.
  near(found.regions.horizon.power_dbm, +db(100 * (1.5 - 0.125) / 4), 0.01);
  near(found.regions.upper.power_dbm, +db(25), 0.01);
  equal(found.region.power_dbm, found.regions.horizon.power_dbm);
  near(found.regions.horizon.coverage.cdf_50pct_dbm, +db(150 * (1 - 0.25 ** 2)), 0.01);
  near(found.regions.cap.max_dbm, +db(37.5), 0.01);
  deepEqual(found.limits.results.map(({ status }) => status), ["fail", "pass", "pass", "unjudged"]);
  await rejects(analyse(field, { region: ["a=0:30", "a=0:40"] }), /name of its own/);
});

Deno.test("half a sphere bounds the TRP, and gives the power in that half", async () => {
  const found = await json(table("eirp_dbm", grid(10, 0, 90), eirp), { region: "0:90" });
  near(found.region.power_dbm, +db(50), 0.02);
  ok(found.intervals.trp_dbm[0] < 20 && found.intervals.trp_dbm[1] > 20);
});

Deno.test("levels give the polarisation that was read, and no other", async () => {
  const levels = (columns) => table(columns, grid(10), (theta) => [1, 0.01].map((g) => db(g * (1 + cos(theta)) ** 2)));
  const hands = await json(levels("gain_lhcp_dbi,gain_rhcp_dbi"));
  deepEqual([hands.pattern.co_pol, hands.pattern.sense], ["lhcp", "left"]);
  near(hands.pattern.axial_ratio_db, 20 * Math.log10(1.1 / 0.9), 0.01);

  const linear = await json(levels("cx_db,co_db"));
  deepEqual([linear.pattern.co_pol, linear.pattern.axial_ratio_db], [90, null]);
  near(linear.pattern.cross_polar_db, -20, 0.01);
  match((await json(levels("co_db,cx_db"), { coPolarisation: "rhcp" })).withheld.cross_polar_db, /needs the phase/);

  const spherical = await json(table("etheta_mag,ephi_mag", grid(10), (...own) => huygens(...own).map(Math.abs)));
  near(spherical.directivity_dbi, 4.771, 0.01);
  ok(spherical.withheld.cross_polar_db && spherical.withheld.sense && spherical.withheld.phase_centre_m);
});

Deno.test("the phase between two polarisations gives the ellipse, and no phase centre", async () => {
  const turned = (theta, phi) => {
    const size = (1 + cos(theta)) / 2, phase = 7 * theta + 11 * phi;
    return [size, phase, size, phase - 90, `${theta} ${phi}`];
  };
  const found = await json(table("etheta_mag,etheta_deg,ephi_mag,ephi_deg,phase_group", grid(10), turned));
  deepEqual([found.pattern.sense, found.pattern.co_pol, found.phase_centre_m], ["right", "rhcp", null]);
  near(found.directivity_dbi, 4.771, 0.01);
});

Deno.test("ports and frequencies are joined only as far as their phases allow", async () => {
  const complex = table("etheta_re,ephi_re,etheta_im,ephi_im", grid(15), (...own) => [huygens(...own), 0, 0]);
  const sets = [1e9, 1.001e9].flatMap((frequency) => ["A", "B"].map((port) => ({ frequency, port })));
  const retrieved = sets.map((set) => ({ ...gridRadiator({ ...complex, ...set }), phase: "retrieved" }));
  const joined = bandJson(await analyseBand(retrieved));
  match(joined.results[0].withheld.group_delay_ns, /one factor/);
  match(joined.combinations[0].withheld.sum, /one factor/);
  near(joined.combinations[0].envelope_correlation[0][1], 1, 1e-6);

  const beams = sets.map((set, i) => ({
    ...table("eirp_dbm", grid(15), (theta) => db(1 + (-1) ** i * cos(theta))),
    ...set,
  }));
  const { combinations: [own] } = bandJson(await analyseBand(beams, { region: "all=0:180" }));
  ok(own.withheld.sum && own.withheld.envelope_correlation);
  near(own.best.regions.all.coverage.cdf_50pct_dbm, +db(1.5), 0.02);
});

Deno.test("readings in V/m give a fit's TRP, and absorption the platform's efficiency", async () => {
  // A short dipole that radiates one watt has a peak far field of √(3η/4π) volts.
  const volts = Math.sqrt(3 * 376.7303 / (4 * Math.PI));
  const far = table("etheta_re,etheta_im,ephi_re,ephi_im", grid(15), (theta) => [volts * sin(theta), 0, 0, 0]);
  for (const [column, trp] of [["Level [V/m]", 30], ["Level [dBµV/m]", 33.01], ["level_db", undefined]]) {
    const samples = readText(`x_m,y_m,z_m,ux,uy,uz,${column}\n1,0,0,0,0,1,9`);
    const found = await json({ ...gridRadiator(far), samples, absorbedPower: 3 });
    equal(found.trp_dbm && +found.trp_dbm.toFixed(2), trp);
    near(found.platform_efficiency, 0.25, 1e-4);
  }
});

Deno.test("levels are compared as amplitudes, with a complex field or with other levels", () => {
  const complex = table("etheta_im,ephi_im,etheta_re,ephi_re", grid(10), (...own) => [huygens(...own), 0, 0]);
  const parted = table("etheta_mag,ephi_mag", grid(15), (...own) => huygens(...own).map((x) => Math.abs(1.1 * x)));
  const total = table("total_db", grid(15), (theta) => db(((1 + cos(theta)) / 2) ** 2));
  near(compareFields(parted, complex).total, 0.1, 0.002);
  near(compareFields(complex, parted, { relative: true }).total, 0, 1e-6);
  near(compareFields(parted, total).total, 0.1, 1e-4);
  ok(compareFields(total, complex).levelsOnly);
});

/** A uniform line of 8 λ: 6.35° wide, with side lobes at −13.26 dB. Its back is 25 dB down. */
const line = (angle) => {
  const x = 8 * Math.PI * sin(angle);
  return (Math.abs(x) < 1e-9 ? 1 : Math.sin(x) / x) * (cos(angle) < 0 ? 10 ** (-25 / 20) : 1);
};

Deno.test("one cut gives its beam, lobe and back, with or without phase", async () => {
  const angles = steps(-180, 179, 1);
  for (
    const [header, cells, along] of [
      ["angle_deg,level_db", (angle) => [angle, db(line(angle) ** 2)], "theta"],
      ["Azimuth,re,im", (angle) => [angle + 180, line(angle - 10.4), 0], "phi"],
      ["theta,phi,etheta_re,etheta_im,ephi_re,ephi_im", (angle) => [angle, 90, 0, 0, line(angle), 0], "theta"],
      ["theta,phi,ephi_db", (angle) => [angle, 90, db(line(angle) ** 2)], "theta"],
    ]
  ) {
    const found = await json(readText([header, ...angles.map((angle) => cells(angle).join())]));
    near(found.pattern[`beamwidth_${along}_deg`], 6.348, 0.01);
    near(found.pattern.side_lobe_db, -13.26, 0.02);
    near(found.pattern.front_to_back_db, 25, 0.02);
    match(found.withheld.directivity_dbi, /only one cut/);
    match(found.withheld[`beamwidth_${along === "phi" ? "theta" : "phi"}_deg`], /No cut/);
  }
});

Deno.test("masks are judged on the cuts that there are, and a part of a cut bounds its lobes", async () => {
  const directions = [0, 90].flatMap((phi) => steps(-60, 60, 0.5).map((theta) => [theta, phi]));
  const field = table("gain_dbi", directions, (theta, phi) => db(100 * line(theta / (phi ? 2 : 1)) ** 2));
  const mask = (phi, level) => `[[mask]]\nphi = ${phi}\nunit = "dBi"\nupper = [[8, ${level}], [60, ${level}]]`;
  const found = bandJson(await analyseBand([field], { limits: limits([mask(180, 7), mask(90, 7), mask(45, 7)]) }));
  deepEqual(found.limits.results.map(({ status }) => status), ["pass", "fail", "unjudged"]);
  near(found.limits.results[0].margin, 0.26, 0.02);
  near(found.gain_dbi, 20, 1e-3);
  near(found.pattern.beamwidth_phi_deg, 12.7, 0.02);
  deepEqual([found.intervals.side_lobe_db[1], found.pattern.front_to_back_db, found.efficiency], [0, null, null]);
});

Deno.test("an MSI file's angles run clockwise and downwards, and its gain is in dBd", async () => {
  const cut = (peak, width) =>
    steps(0, 359, 1).map((angle) =>
      `${angle}\t${Math.min(30, 12.04 * (((angle - peak + 540) % 360 - 180) / width) ** 2).toFixed(2)}`
    );
  const lines = [
    "NAME panel",
    "FREQUENCY 1800",
    "GAIN 15",
    "HORIZONTAL 360",
    ...cut(2, 65),
    "VERTICAL 360",
    ...cut(6, 8),
  ];
  const field = readText(lines), found = await json(field);
  near(found.gain_dbi, 17.15, 0.005);
  deepEqual([found.frequency_hz, found.cuts[0].peak_deg, found.cuts[1].theta_deg], [1.8e9, 96, 96]);
  near(found.pattern.peak_phi_deg, 358, 0.01);
  near(found.pattern.beamwidth_theta_deg, 8, 0.02);
  near(found.pattern.beamwidth_phi_deg, 65, 0.05);

  const written = await new Blob([...await encodeField("panel.msi", field)]).text();
  deepEqual(written.trim().split("\n").slice(2), [
    "GAIN 17.15 dBi",
    ...lines.slice(3).map((row) => row.replace("\t", " ")),
  ]);
  throws(() => readText(lines.slice(0, -9)), /360 rows.*has 351/);
});

Deno.test("a sphere is written as MSI with its directivity, and levels in no complex format", async () => {
  const field = table("etheta_re,etheta_im,ephi_re,ephi_im", grid(10), (theta) => [sin(theta), 0, 0, 0]);
  const found = await json(parseField(await new Blob([...await encodeField("x.msi", field)]).bytes(), "x.msi"));
  near(found.gain_dbi, 1.76, 0.005);
  near(found.pattern.beamwidth_theta_deg, 90, 0.1);
  deepEqual([found.pattern.side_lobe_db, found.pattern.beamwidth_phi_deg], [null, null]);
  await rejects(encodeField("x.ffe", table("gain_dbi", grid(30), eirp)), /phase/);
});
