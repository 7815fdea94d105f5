import type { Command, Option } from "commander";
import { FAULTS } from "../lib/causes/list.ts";
import { defineCommand, option } from "./support/command.ts";
import { diagnosisOptions } from "./support/diagnosis.ts";
import { type JobFlags, performJob } from "./support/job.ts";
import {
  correctOption,
  fieldOutputOption,
  gateOption,
  judgingOptions,
  readingOptions,
  saveJobOption,
  statedOptions,
  targetOption,
  writingOptions,
} from "./support/options.ts";
import { length, oneOf, wholeNumber } from "./support/values.ts";

export function transformCommand(): Command {
  const methods = oneOf("spherical", "planar", "box");
  return defineCommand({
    name: "transform",
    summary: "the far field of a scan, with no model, at every frequency and port",
    operands: { "<samples>": "the measured field" },
    options: transformOptions(
      option("--method <name>", "spherical, planar or box (default: to suit the scan)", methods),
    ),
    examples: [
      "nearfar transform band.csv -o farfield.csv --step 5 --report report.html",
      "nearfar transform scan.csv -o farfield.cut --gain-standard standard.csv --standard-gain 1.76",
    ],
  }).action((samples: string, flags: JobFlags) => performJob({ command: "transform", samples }, flags));
}

/** The options that `transform` and `swe` share, with a command's `own`. */
export function transformOptions(...own: Option[]): Option[] {
  return [
    fieldOutputOption(),
    ...own,
    option("--minimum-radius <r>", "the radius of the sphere that holds antenna and platform", length)
      .conflicts("degree"),
    option("--degree <n>", "the highest degree of spherical waves (default: from the samples)", wholeNumber(1)),
    correctOption(Object.keys(FAULTS)),
    gateOption(),
    targetOption(),
    ...diagnosisOptions("source", "currents", "components", "elements", "aperture"),
    ...statedOptions(),
    ...readingOptions(),
    ...writingOptions(),
    ...judgingOptions(),
    saveJobOption(),
  ];
}
