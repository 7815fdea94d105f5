/** What the floor's images cost. */
import { join } from "node:path";
import type { Benchmark, Row } from "./benchmark.ts";
import { nearfar } from "./command.ts";

const ROUNDS = 3;

const dome: Benchmark = {
  name: "A dome on the floor, against the same mesh in free space",
  async run({ scratch, sphere }): Promise<Row[]> {
    const folder = await sphere(4000, "--ground");
    const onFloor = join(folder, "case.toml"), free = join(folder, "free.toml");
    await Deno.writeTextFile(free, (await Deno.readTextFile(onFloor)).replace(/\[ground\]\nz = 0\n/, ""));

    const fastest = [Infinity, Infinity];
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, caseFile] of [onFloor, free].entries()) {
        fastest[i] = Math.min(fastest[i], (await nearfar("basis", caseFile, "-o", join(scratch, "x.basis"))).wall);
      }
    }
    return [
      { name: "basis on the floor", value: fastest[0], unit: "s" },
      { name: "on the floor over in free space", value: fastest[0] / fastest[1], atMost: 1.5, unit: "×" },
    ];
  },
};

export const benchmarks: Benchmark[] = [dome];
