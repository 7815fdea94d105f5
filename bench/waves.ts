import { join } from "node:path";
import { readField } from "../lib/formats/field/read.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import { modesField } from "../lib/waves/modes.ts";
import { sphericalWaves } from "../lib/waves/transform.ts";
import { dipole, dipoleField } from "../tests/support/dipoles.ts";
import type { Benchmark } from "./benchmark.ts";
import { nearfar } from "./command.ts";
import { betterOfTwo } from "./repeat.ts";
import { againstDucc } from "./transforms.ts";

const DISH_UNKNOWNS = 10_563;

export const benchmarks: Benchmark[] = [againstDucc, {
  name: "The classical transform",
  async run({ shared, luSeconds }) {
    const path = join(shared, "cases/reflector-8ghz/nearfield.csv");
    const seconds = await betterOfTwo(async () => {
      const scan = await readField(path, { frequency: 8e9, radius: 2.524 });
      return modesField(await sphericalWaves(scan, { degree: 70 }), sphereGrid(1));
    });
    const large = dipoleField([dipole("electric", [4, 3, 2.9], [1, 0, 1])], 3e9, sphereGrid(180 / 405, 9));
    return [
      { name: "The reflector to degree 70, from its file to a 1° grid", value: seconds, unit: "s" },
      {
        name: "The same, against dense LU of the dish",
        value: seconds / await luSeconds(DISH_UNKNOWNS),
        atMost: 0.1,
        unit: "×",
      },
      {
        name: "The modes of a scan to degree 400",
        value: await betterOfTwo(() => sphericalWaves(large, { degree: 400 })),
        unit: "s",
      },
    ];
  },
}, {
  name: "A band from an arch",
  async run({ shared, scratch, luSeconds }) {
    const file = (name: string): string => join(shared, "cases/arch-850mhz", name), report = join(scratch, "arch.html");
    const { wall } = await nearfar(
      ...["transform", file("meas1.trx"), "-o", join(scratch, "arch.csv"), "--step", "5", "--report", report],
      ...["--gain-standard", file("850RefDipole.trx"), "--standard-gain", file("SD850-02.ref")],
    );
    return [
      { name: "201 frequencies, with gain and a report", value: wall, unit: "s" },
      {
        name: "The same, against dense LU of the dish",
        value: wall / await luSeconds(DISH_UNKNOWNS),
        atMost: 2,
        unit: "×",
      },
      { name: "The report", value: (await Deno.stat(report)).size / 1e6, atMost: 10, unit: "MB" },
    ];
  },
}];
