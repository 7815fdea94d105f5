/** What many placements of one antenna cost, against one basis of the same platform. */
import { join } from "node:path";
import { writeAircraftCase } from "../examples/aircraft/write_case.ts";
import { compareFields, readCase, readField, saveSource } from "../mod.ts";
import { measure } from "../tests/support/antennas.ts";
import type { Benchmark, Row } from "./benchmark.ts";
import { nearfar } from "./command.ts";

const COUNT = 50;

/** The placement that is solved again alone. */
const CHECKED = 37;

const aircraft: Benchmark = {
  name: `${COUNT} placements on the full-size aircraft`,
  async run({ scratch }): Promise<Row[]> {
    const folder = join(scratch, "placements"), file = (name: string): string => join(folder, name);
    const { caseFile, truthFile } = await writeAircraftCase(folder);
    const { sources } = await readCase(truthFile), spec = await readCase(caseFile);
    await saveSource(file("dipole.source"), await measure({ ...spec, platform: undefined, sources }, 45, 1));

    // Along the back, and rolled round the fuselage to either side.
    const rows = Array.from({ length: COUNT }, (_, i) => [-0.3 + 0.06 * Math.floor(i / 5), 0, 0, 20 * (i % 5 - 2)]);
    const table = ["offset_x_m,offset_y_m,offset_z_m,rotation_x_deg", ...rows.map((row) => row.join())];
    const placed = `${(await Deno.readTextFile(caseFile)).split("[box]")[0]}[[source]]\nfile = "dipole.source"\n`;
    const [x, y, z, roll] = rows[CHECKED - 1];
    await Deno.writeTextFile(file("rows.csv"), `${table.join("\n")}\n`);
    await Deno.writeTextFile(file("all.toml"), placed);
    await Deno.writeTextFile(file("one.toml"), `${placed}offset = [${x}, ${y}, ${z}]\nrotation = [${roll}, 0, 0]\n`);

    const basis = await nearfar("basis", caseFile, "-o", file("x.basis")), step = ["--step", "5"];
    const survey = ["--placements", file("rows.csv"), "--region", "60:90", "--report", file("all.html")];
    const all = await nearfar("simulate", file("all.toml"), ...survey, "-o", file("all.csv"), ...step);
    const one = await nearfar("simulate", file("one.toml"), "-o", file("one.csv"), ...step);
    const { total } = compareFields(
      await readField(file("all.csv"), { port: `${CHECKED}` }),
      await readField(file("one.csv")),
    );
    return [
      { name: "one basis", value: basis.wall, unit: "s" },
      { name: "one placement", value: one.wall, unit: "s" },
      { name: "all, with their report", value: all.wall, unit: "s" },
      { name: "all over one basis", value: all.wall / basis.wall, atMost: 1.5, unit: "×" },
      { name: "difference from a single simulation", value: total, atMost: 0.005 },
    ];
  },
};

export const benchmarks: Benchmark[] = [aircraft];
