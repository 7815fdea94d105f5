/** The figures of far fields that other programs have judged. */
import { join } from "node:path";
import { analyse } from "../lib/analysis/analyse.ts";
import { readField } from "../lib/formats/field/read.ts";
import { atMost, type Check } from "./check.ts";

export const checks: Check[] = [{
  name: "a horn's directivity, against NSI2000's",
  async run({ shared }) {
    const file = join(shared, "public", "field", "nsi", "NFSscan_th180ph360.txt");
    const stated = Number(/^Directivity = *([\d.]+)/m.exec(await Deno.readTextFile(file))?.[1]);
    const { figures } = await analyse(await readField(file));
    return atMost(`difference in dB from ${stated} dBi`, Math.abs(figures.directivityDbi.value - stated), 0.05);
  },
}];
