import { join } from "node:path";
import { eightPorts } from "../conformance/ports.ts";
import { saveBasis } from "../lib/basis/file.ts";
import { writeField } from "../lib/formats/field/write.ts";
import type { Benchmark } from "./benchmark.ts";
import { nearfar } from "./command.ts";
import { betterOfTwo } from "./repeat.ts";

export const benchmarks: Benchmark[] = [{
  name: "Eight ports on the exact sphere",
  async run(context) {
    const { basis, ports } = await eightPorts(context), file = (name: string): string => join(context.scratch, name);
    await saveBasis(file("ports.basis"), basis);
    const seconds: number[] = [];
    for (const count of [1, ports.length]) {
      await writeField(file("ports.csv"), ports.slice(0, count));
      seconds.push(
        await betterOfTwo(() => nearfar("reconstruct", file("ports.basis"), file("ports.csv"), "-o", file("far.csv"))),
      );
    }
    return [
      { name: "`reconstruct` of one port, to a 1° grid", value: seconds[0], unit: "s" },
      { name: "Of eight, against one", value: seconds[1] / seconds[0], atMost: 2, unit: "×" },
    ];
  },
}];
