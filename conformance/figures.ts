/** The figures of far fields that other programs have judged. */
import { join } from "node:path";
import { analyse } from "../lib/analysis/analyse.ts";
import { calibrationForPower } from "../lib/analysis/input_power.ts";
import { readField } from "../lib/formats/field/read.ts";
import { atMost, type Check } from "./check.ts";

/** Each file states its own peak directivity. CST's levels average 0.05 dBi over the sphere, where they should give 0. */
const STATED: [name: string, file: string, directivity: RegExp, withinDb: number][] = [
  ["NSI2000's, on a grid of θ and φ", "nsi/NFSscan_th180ph360.txt", /^Directivity = *([\d.]+)/m, 0.05],
  ["NSI2000's, on a grid of azimuth and elevation", "nsi/NFSscan_az180el360.txt", /^Directivity = *([\d.]+)/m, 0.05],
  ["CST's, whose beam is at a pole", "cst/test_sph.txt", /^ +0\.000 +\S+ +(\S+)/m, 0.1],
];

const stated: Check[] = STATED.map(([name, file, directivity, withinDb]) => ({
  name: `directivity, against ${name}`,
  async run({ shared }) {
    const path = join(shared, "public", "field", file);
    const theirs = Number(directivity.exec(await Deno.readTextFile(path))?.[1]);
    const { figures } = await analyse(await readField(path));
    return atMost(`difference in dB from ${theirs} dBi`, Math.abs(figures.directivityDbi.value - theirs), withinDb);
  },
}));

export const checks: Check[] = [...stated, {
  name: "a quadrant of a horn's pattern holds a quarter of the 4π watts that TICRA gives it",
  async run({ shared }) {
    const field = await readField(join(shared, "public/field/ticra-cut/ticra_hpol_horn.cut"));
    const { efficiency } = await analyse(field, { calibration: calibrationForPower(4 * Math.PI) });
    return atMost("power's error", Math.abs(efficiency!.value - 1), 0.01);
  },
}];
