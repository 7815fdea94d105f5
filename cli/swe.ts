import type { Command } from "commander";
import { defineCommand } from "./support/command.ts";
import { type JobFlags, performJob } from "./support/job.ts";
import { transformOptions } from "./transform.ts";

export function sweCommand(): Command {
  return defineCommand({
    name: "swe",
    summary: "`transform` by spherical waves, whatever the shape of the scan",
    operands: { "<samples>": "the measured field" },
    options: transformOptions(),
    examples: [`nearfar swe full-scan.csv --minimum-radius "0.1 m" -o farfield.csv`],
  }).action((samples: string, flags: JobFlags) =>
    performJob({ command: "transform", samples, method: "spherical" }, flags)
  );
}
