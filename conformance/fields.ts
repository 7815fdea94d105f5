import { deepEqual, equal } from "node:assert/strict";
import { join } from "node:path";
import { DEGREE, ETA, wavenumber } from "../lib/common/constants.ts";
import { dot, type Vector, vectorAt } from "../lib/common/vector.ts";
import { mountFrame } from "../lib/formats/field/components.ts";
import { convertField } from "../lib/formats/field/convert.ts";
import { describeField, readField, type ReadOptions } from "../lib/formats/field/read.ts";
import { TICRA_UNIT } from "../lib/formats/field/ticra.ts";
import { compareFields } from "../lib/pattern/compare.ts";
import { intensities, radiatedPower } from "../lib/pattern/directivity.ts";
import { type Field, sphericalFrame } from "../lib/pattern/field.ts";
import { anglesOf } from "../lib/pattern/grid.ts";
import { circularMagnitudes } from "../lib/pattern/polarisation.ts";
import { selectPositions, thin } from "../lib/pattern/select.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";

/** An entry of `public/expected.json`. */
interface Expected {
  kind: string;
  quantity?: string;
  frequencies_hz: number[];
  points: number;
  peak: number;
  peak_unit: string;
  peak_at: Record<string, number>;
  sets?: number;
  ncomp?: number;
  stated_radiated_power_w?: number;
  nmax: number;
  mmax: number;
  coefficients: number;
  radiated_power_w: number;
}

function read({ shared }: Context, name: string, options?: ReadOptions): Promise<Field> {
  return readField(join(shared, "public/field", name), options);
}

function mismatch(value: number, expected: number): number {
  return Math.abs(value / expected - 1);
}

/** Where the file's own coordinates put the peak; nothing for a plane, whose peak is on its axis. */
function peakDirection(at: Record<string, number>): Vector | undefined {
  if ("u" in at) return [at.u, at.v, Math.sqrt(1 - at.u ** 2 - at.v ** 2)];
  if ("azimuth_deg" in at) return mountFrame("poles-on-y", at.azimuth_deg, at.elevation_deg)[0];
  if ("theta_deg" in at) return sphericalFrame(at.theta_deg, at.phi_deg)[0];
  // The arch has 15 probes, 22.5° apart, of which the eighth is at the top.
  const theta = "probe" in at ? 22.5 * (at.probe - 8) : (at.theta_rad ?? at.elevation_rad) / DEGREE;
  return Number.isNaN(theta) ? undefined : sphericalFrame(theta, (at.phi_rad ?? at.azimuth_rad) / DEGREE)[0];
}

async function checkFigures(path: string, expected: Expected): Promise<void> {
  const { kind, frequencies, points, peak, sets, modes } = await describeField(path);
  deepEqual([kind, frequencies.length], [expected.kind, expected.frequencies_hz.length]);
  frequencies.forEach((frequency, i) =>
    atMost("frequency's error", mismatch(frequency, expected.frequencies_hz[i]), 1e-9)
  );
  if (expected.sets) equal(sets, expected.sets);
  if (modes) {
    deepEqual([modes.degree, modes.order, modes.coefficients], [expected.nmax, expected.mmax, expected.coefficients]);
    return void atMost("power's error", mismatch(modes.power, expected.radiated_power_w), 1e-6);
  }
  // CST's text has four digits, and NSI's three decimals of a dB.
  const tolerance = path.endsWith(".txt") ? 1e-3 : 2e-6;
  const level = expected.peak_unit.startsWith("dB") ? 10 ** (expected.peak / 20) : expected.peak;
  equal(points, expected.points);
  atMost("peak's error", mismatch(peak!, level), tolerance);
  if (expected.quantity === "rcs") return;

  const field = await readField(path, { set: 1 }), direction = peakDirection(expected.peak_at);
  equal(field.positions.length / 3, expected.points);
  const strongest = intensities(field).reduce(
    (most, intensity, i) =>
      !direction || dot(sphericalFrame(...anglesOf(field, i))[0], direction) > 1 - 1e-9
        ? Math.max(most, intensity)
        : most,
    0,
  );
  const ticra = /\.(cut|grd)$/.test(path),
    k = expected.ncomp === 3 && frequencies.length ? wavenumber(frequencies[0]) : 1;
  // A near field on a sphere loses its radial component.
  const radial = field.angles && (expected.ncomp === 3 || path.endsWith(".efe"));
  const found = Math.sqrt(strongest) / (ticra ? k * TICRA_UNIT : 1);
  atMost("field's error at the peak", mismatch(found, level), radial ? 0.05 : tolerance);
  if (expected.stated_radiated_power_w) {
    atMost("power's error", mismatch(radiatedPower(field), expected.stated_radiated_power_w), 0.02);
  }
}

/** The far field −jkη/(4π)·p⊥ of 1 A·m along `axis`, at the points of `like`. */
function hertzianDipole(like: Field, axis: Vector): Field {
  const size = wavenumber(like.frequency!) * ETA / (4 * Math.PI);
  const values = like.values.map((_, at) => at % 2 ? -size * dot(vectorAt(like.polarisations, at >> 1), axis) : 0);
  return { ...like, values };
}

export const checks: Check[] = [
  {
    name: "every public field file gives its expected figures",
    async run({ shared }) {
      const all: Record<string, Expected> = JSON.parse(await Deno.readTextFile(join(shared, "public/expected.json")));
      const files = Object.entries(all).filter(([, { kind }]) => kind !== "mesh");
      for (const [name, expected] of files) {
        await checkFigures(join(shared, "public", name), expected).catch((cause) => {
          throw new Error(`${name}: ${cause.message}`, { cause });
        });
      }
      return atLeast("files", files.length, 1);
    },
  },
  {
    name: "the .sph and the .cut of one antenna agree",
    async run(context) {
      const name = "center_element_rhcp_excited_q";
      const [modes, cuts] = [
        await read(context, `ticra-sph/${name}.sph`),
        await read(context, `ticra-cut/${name}.cut`),
      ];
      return atMost("error", compareFields(modes, cuts).total, 1e-5);
    },
  },
  {
    name: "Feko's dipoles match the closed form in amplitude and phase",
    async run(context) {
      const figures: string[] = [];
      for (const [name, axis] of [["x_", [1, 0, 0]], ["y_", [0, 1, 0]], ["", [0, 0, 1]]] as const) {
        const field = await read(context, `ticra-sph/hertzian_${name}dipole_FarField1_299MHz.sph`);
        figures.push(atMost(`along ${name[0] ?? "z"}`, compareFields(field, hertzianDipole(field, axis)).total, 1e-5));
      }
      return figures.join("; ");
    },
  },
  {
    name: "exports of one antenna in different components are one field",
    async run(context) {
      const options = { frequency: 1e9 }, source = await read(context, "cst/FF.ffs", options), errors: number[] = [];
      for (const name of ["L3_lin_pos180", "spherical_circ_sym180", "spherical_lin_sym360"]) {
        errors.push(compareFields(source, await read(context, `cst/FF_${name}.txt`, options)).total);
      }
      const directivity = await read(context, "cst/test_sph.txt", options);
      const ratio = Math.sqrt(radiatedPower(source) / radiatedPower(directivity));
      errors.push(compareFields(source, { ...directivity, values: directivity.values.map((x) => x * ratio) }).total);
      const grids = [
        await read(context, "ticra-grd/FFfeedRH_CP.grd"),
        await read(context, "ticra-grd/FFfeedRH_PhTh.grd"),
      ];
      const horn = await read(context, "nsi/NFSscan_az180el360.txt");
      const front = selectPositions(horn, (i) => i % 7 === 0 && anglesOf(horn, i)[0] < 80);
      return [
        atMost("CST's text against its .ffs", Math.max(...errors), 1e-3),
        atMost("TICRA's circular against θ/φ", compareFields(grids[0], grids[1]).total, 1e-8),
        atMost(
          "NSI's Az/El against θ/φ",
          compareFields(await read(context, "nsi/NFSscan_th180ph360.txt"), front).total,
          0.01,
        ),
      ].join("; ");
    },
  },
  {
    name: "the published .mat files hold the points and readings of the CSV",
    async run({ shared }) {
      const folder = join(shared, "cases/reflector-8ghz");
      const original = (name: string): Promise<Field> =>
        readField(join(folder, `original/SR40_SH4000_8d000GHz_${name}.mat`));
      const scan = await readField(join(folder, "nearfield.csv"), { radius: 2.524, frequency: 8e9 }),
        errors: number[] = [];
      const counts = { "theta2.25phi2.25": 12960, "theta4.5phi9": 1640, "CPQR": 834, "CPQR_arm": 1341 };
      for (const [name, count] of Object.entries(counts)) {
        const field = await original(name);
        deepEqual([field.angles?.length, field.frequency], [2 * count, 8e9]);
        errors.push(compareFields(scan, field).total);
      }
      errors.push(compareFields(await original("theta4.5phi9"), thin(scan, 4.5, 9)).total);
      return atMost("error", Math.max(...errors), 1e-3);
    },
  },
  {
    name: "GRASP's right-hand feed stays right-handed through every format",
    async run({ shared, scratch }) {
      let path = join(shared, "public/field/ticra-grd/FFfeedRH_CP.grd"), worst = 0, purity = Infinity;
      const feed = await readField(path);
      for (const extension of ["csv", "cut", "ffe", "ffs", "ffd", "sph"]) {
        await convertField(path, path = join(scratch, `feed.${extension}`));
        const field = await readField(path), [right, left] = circularMagnitudes(field, 0);
        worst = Math.max(worst, compareFields(field, feed).total);
        purity = Math.min(purity, 20 * Math.log10(right / left));
      }
      return `${atLeast("right over left on axis, dB", purity, 60)}; ${atMost("error", worst, 1e-4)}`;
    },
  },
];
