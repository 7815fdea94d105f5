/** Small files that stand for those of other programs, each with a convention that is easily misread. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { readRatings } from "../lib/reading/standard.ts";
import { compareOverlap, describeField, type Field, readField, readFields } from "../mod.ts";
import { atMost, type Check } from "./check.ts";

/** A file, a direction, and there Re E_θ, Im E_θ, Re E_φ and Im E_φ. */
const READINGS: [file: string, theta: number, phi: number, values: number[]][] = [
  ["hfss_units_change.csv", 60, 0, [0.25, 0, 0.0008, 0]],
  ["hfss_units_change.csv", 90, 0, [0.0009, 0, 0.01, 0]],
  ["grasp_pole_basis.grd", 0, 90, [0, 0, -27.4492, 0]],
  ["grasp_true_view.grd", 0, 0, [27.4492, 0, 0, 0]],
  ["hfss_near.csv", 30, 0, [0, 100, 10, 0]],
  ["hfss_ludwig3.csv", 30, 90, [0, 0, -2, 0]],
  ["ephi_mag.csv", 30, 0, [0, 2, -1, 0]],
  ["hfss_nanovolts.csv", 30, 0, [0.5, 0, 7e-7, 0]],
  ["hfss_cang.csv", 30, 0, [0, 2, 1, 0]],
  ["level_dbuv.csv", 30, 0, [1, 0, 0, 0.1]],
  ["cartesian_far.csv", 90, 0, [3, 0, 0, 1]],
];

/** Files of a Huygens source, each with its reference. */
const PAIRS = [
  ["grasp_signed_theta.grd", "huygens_grasp_ref.csv"],
  ["hfss_circular.csv", "huygens_ref.csv"],
  ["satenv_far_rad.txt", "huygens_ref.csv"],
  ["one_cut.ffd", "huygens_ref.csv"],
];

const POINTS = {
  "grasp_igrid9.grd": 9,
  "grasp_igrid10.grd": 9,
  "comma.ffd": 91,
  "six_number_header.cut": 14,
  "nec_dipole.out": 12,
  "satenv_far.txt": 21,
};

function checkValues(file: string, found: ArrayLike<number>, wanted: number[]): void {
  const near = wanted.every((value, i) => Math.abs(found[i] - value) <= 1e-4 * Math.abs(value) + 1e-9);
  assert.ok(near, `${file} gives ${Array.from(found)}, not ${wanted}`);
}

function valuesAt({ angles, values }: Field, theta: number, phi: number): Float64Array {
  const at = angles!.findIndex((angle, at) => at % 2 === 0 && Math.hypot(angle - theta, angles![at + 1] - phi) < 1e-6);
  return values.subarray(2 * at, 2 * at + 4);
}

export const checks: Check[] = [
  {
    name: "Awkward field files give their true readings",
    async run({ shared }) {
      const path = (file: string): string => join(shared, "faults/fields", file);
      for (const [file, theta, phi, wanted] of READINGS) {
        checkValues(file, valuesAt(await readField(path(file)), theta, phi), wanted);
      }
      checkValues("cst_near.txt", (await readField(path("cst_near.txt"))).values, [3, 4, 0, 0, 0, 0, 0, 0, 6, 8]);
      checkValues("calc_plane.fld", (await readField(path("calc_plane.fld"))).values, [3, 4, 0, 1, 0, 0, 0, 0, 6, -8]);
      const swept = (await readFields(path("hfss_sweep.csv"))).map((field) => valuesAt(field, 30, 0)[0]);
      checkValues("hfss_sweep.csv", swept, [0.93301, -0.46651]);
      for (const [file, points] of Object.entries(POINTS)) {
        assert.equal((await describeField(path(file))).points, points);
      }

      let worst = 0;
      for (const [file, reference] of PAIRS) {
        const { comparison } = compareOverlap(await readField(path(file)), await readField(path(reference)));
        worst = Math.max(worst, comparison.total);
      }
      return atMost("error of a Huygens source", worst, 1e-5);
    },
  },
  {
    name: "A certificate gives its gain in any unit, or is refused at its line",
    async run({ shared }) {
      const gainAt = async (file: string, frequency: number): Promise<number> =>
        (await readRatings(join(shared, "faults/gain", file), [frequency]))[0].gainDbi!;
      const gains = [await gainAt("certificate.ref", 9e8)];
      for (const file of ["ok.csv", "unc.csv", "dbd.csv", "ratio.csv"]) gains.push(await gainAt(file, 3e9));
      await assert.rejects(gainAt("first_row.csv", 3e9), /line 2/);
      return atMost("error in dB", Math.max(...gains.map((gain) => Math.abs(gain - 1.76))), 0.005);
    },
  },
];
