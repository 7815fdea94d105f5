import type { Command } from "commander";
import { defineCommand, option } from "./support/command.ts";
import { diagnosisOptions } from "./support/diagnosis.ts";
import { fitOptions } from "./support/fit.ts";
import { type JobFlags, performJob } from "./support/job.ts";
import {
  backendOption,
  fieldOutputOption,
  isolatedOptions,
  judgingOptions,
  readingOptions,
  saveJobOption,
  solverOptions,
  truncationOptions,
  writingOptions,
} from "./support/options.ts";
import { overOption } from "./support/over.ts";

export function reconstructCommand(): Command {
  return defineCommand({
    name: "reconstruct",
    summary: "fit a basis to samples at every frequency and port, and write the field",
    operands: { "<basis>": "a basis, or a case file to build one from", "<samples>": "the measured field" },
    options: [
      fieldOutputOption(),
      ...fitOptions(),
      option("--next-points <file.csv>", "write the next best points to measure (default: FIELD.next.csv, if needed)"),
      backendOption(),
      overOption(),
      ...diagnosisOptions(),
      ...readingOptions(),
      ...isolatedOptions(),
      ...writingOptions(),
      ...judgingOptions(),
      saveJobOption(),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: [
      "nearfar reconstruct x.basis scan.csv -o farfield.csv --report report.html",
      "nearfar reconstruct x.basis scan.csv -o farfield.cut --gain-standard standard.csv --standard-gain 1.76",
      "nearfar reconstruct x.basis scan.csv -o farfield.csv --source antenna.source",
      "nearfar reconstruct band.toml band.csv -o farfield.csv --step 5",
    ],
  }).action((basis: string, samples: string, flags: JobFlags) =>
    performJob({ command: "reconstruct", basis, samples }, flags)
  );
}
