import type { Command } from "commander";
import { parsePower } from "../lib/common/quantity.ts";
import { LAYOUT } from "../lib/formats/field/layout.ts";
import { defineCommand, option } from "./support/command.ts";
import { type JobFlags, performJob } from "./support/job.ts";
import {
  correctOption,
  gateOption,
  judgingOptions,
  readingOptions,
  saveJobOption,
  statedOptions,
} from "./support/options.ts";

export function analyseCommand(): Command {
  return defineCommand({
    name: "analyse",
    summary: "the figures and the report of a far field, at every frequency and port",
    operands: { "<field>": "the far field, measured or simulated" },
    options: [
      option("--input-power <p>", `the power that a solver gave the antenna, such as "1 W", for its gain`, parsePower)
        .conflicts("gainStandard"),
      correctOption(["room"]),
      gateOption(),
      ...readingOptions("frequency", "port", "set", ...LAYOUT, "timeConvention", "thetaMax"),
      ...statedOptions(),
      ...judgingOptions(),
      saveJobOption(),
    ],
    examples: ["nearfar analyse reference.csv --region 60:90 --report figures.html --save-job job.toml"],
  }).action((samples: string, flags: JobFlags) => performJob({ command: "analyse", samples }, flags));
}
