/** The figures of far fields that other programs have judged. */
import { join } from "node:path";
import { analyse } from "../lib/analysis/analyse.ts";
import { readField } from "../lib/formats/field/read.ts";
import { atMost, type Check } from "./check.ts";

/** Each file states its own peak directivity. CST's levels average 0.05 dBi over the sphere, where they should give 0. */
const STATED: [name: string, file: string, directivity: RegExp, withinDb: number][] = [
  ["NSI2000's, on a grid of θ and φ", "nsi/NFSscan_th180ph360.txt", /^Directivity = *([\d.]+)/m, 0.05],
  ["NSI2000's, on a grid of azimuth and elevation", "nsi/NFSscan_az180el360.txt", /^Directivity = *([\d.]+)/m, 0.05],
  ["CST's, whose beam is at a pole", "cst/test_sph.txt", /^ +0\.000 +\S+ +(\S+)/m, 0.1],
];

export const checks: Check[] = STATED.map(([name, file, directivity, withinDb]) => ({
  name: `directivity, against ${name}`,
  async run({ shared }) {
    const path = join(shared, "public", "field", file);
    const stated = Number(directivity.exec(await Deno.readTextFile(path))?.[1]);
    const { figures } = await analyse(await readField(path));
    return atMost(`difference in dB from ${stated} dBi`, Math.abs(figures.directivityDbi.value - stated), withinDb);
  },
}));
