/** Each of a laboratory's files gives its right values through the command line. */
import { deepEqual } from "node:assert/strict";
import { join } from "node:path";
import { NEARFAR } from "../tests/support/cli.ts";
import { atMost, type Check } from "./check.ts";

/** A key of `--json`, with its right value and how far off it may be. */
type Right = [key: string, value: number, within: number];

const FILES: Record<string, Right[]> = {
  "gain_only.csv": [["gain_dbi", 3.8, 0.005], ["directivity_dbi", 4.77, 0.005], ["efficiency", 0.8, 0.001]],
  "sector.msi": [
    ["gain_dbi", 6.99, 0.005],
    ["pattern.beamwidth_theta_deg", 94, 0.05],
    ["pattern.beamwidth_phi_deg", 94, 0.05],
  ],
  "elevation_azimuth.csv": [
    ["directivity_dbi", 4.77, 0.005],
    ["pattern.peak_theta_deg", 90, 0.1],
    ["pattern.peak_phi_deg", 0, 0.1],
  ],
  "pol_blocks.txt": [["directivity_dbi", 4.77, 0.005], ["pattern.peak_theta_deg", 0, 0.1], ["pattern.co_pol", 0, 0]],
  // cos⁴(angle/2) falls to half power at 47.0°. With its echo the beam is 97° wide at this frequency.
  "wideband_cut.mat": [["results.50.pattern.beamwidth_theta_deg", 94, 0.1]],
};

async function nearfar(...args: string[]): Promise<unknown> {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args: [...NEARFAR, ...args, "--json"] })
    .output();
  deepEqual(code, 0, new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout));
}

const analysed: Check[] = Object.entries(FILES).map(([file, rights]) => ({
  name: `${file} gives its right figures`,
  async run({ shared }) {
    const json = await nearfar("analyse", join(shared, "faults/labs", file));
    return rights.map(([key, value, within]) => {
      const found = key.split(".").reduce((own, part) => (own as Record<string, unknown>)[part], json) ?? NaN;
      return atMost(`${key} is off ${value} by`, Math.abs(found as number - value), within);
    }).join("\n");
  },
}));

export const checks: Check[] = [...analysed, {
  name: "wideband_cut.mat's table has the magnitude of its direct wave",
  async run({ shared, scratch }) {
    const table = join(scratch, "levels.csv");
    await nearfar("analyse", join(shared, "faults/labs/wideband_cut.mat"), "--table", table);
    const rows = (await Deno.readTextFile(table)).split("\n").filter((line) => /^\d/.test(line));
    deepEqual(rows.length, 73 * 101);

    const errors = rows.map((row) => {
      const [_frequency, theta, _phi, level] = row.split(",").map(parseFloat);
      return Math.abs(10 ** (level / 20) / 0.02 - Math.cos(theta * Math.PI / 360) ** 4);
    });
    return atMost("greatest error, over the peak", Math.max(...errors), 0.01);
  },
}];
