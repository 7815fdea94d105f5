import type { Command } from "commander";
import { count } from "../lib/common/count.ts";
import type { BasisEstimate } from "../lib/basis/estimate.ts";
import { buildBasis, buildModel, estimateBasis, InputError, type Model, saveBasis } from "../mod.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { describeBasis } from "./support/describe.ts";
import {
  backendOption,
  caseFrequencyOption,
  outputOption,
  solverOptions,
  truncationOptions,
} from "./support/options.ts";
import { checkPaths } from "./support/paths.ts";
import { type Outcome, Session } from "./support/session.ts";
import { type BuildFlags, buildOptions, caseFiles, openCase } from "./support/source.ts";
import { bytes, hertz, listing } from "./support/text.ts";

interface Flags extends CommonFlags, BuildFlags {
  output?: string;
  frequency?: number;
  dryRun?: boolean;
}

export function basisCommand(): Command {
  return defineCommand({
    name: "basis",
    summary: "solve the platform once, and save its basis",
    operands: { "<case>": "the case file" },
    options: [
      outputOption("file.basis", "where to save it", false),
      option("--dry-run", "give the sizes and the memory needed, and build nothing"),
      caseFrequencyOption(),
      backendOption(),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: ["nearfar basis case.toml --dry-run", "nearfar basis case.toml -o x.basis"],
  }).action((caseFile: string, flags: Flags) => Session.perform(flags, (session) => run(caseFile, flags, session)));
}

async function run(caseFile: string, flags: Flags, session: Session): Promise<Outcome> {
  const { output, dryRun, frequency } = flags, options = { ...buildOptions(flags), ...session.run };
  if (output === undefined && !dryRun) {
    throw new InputError("The basis needs a file.", { remedy: "Give -o X.basis, or --dry-run for its sizes alone." });
  }
  const spec = await openCase(caseFile, session);
  await checkPaths(caseFiles(spec), dryRun ? [] : [output]);
  const model = await buildModel(spec, { frequency, ...session.run });
  if (dryRun) return describeEstimate(model, await estimateBasis(model, options));

  const basis = await buildBasis(model, options);
  await session.guarded(() => saveBasis(output!, basis));
  const { json, rows } = describeBasis(basis);
  return { json: { ...json, output }, text: listing([...rows, ["Wrote", output]]) };
}

function describeEstimate({ frequency }: Model, estimate: BasisEstimate): Outcome {
  const { unknowns, boxUnknowns, solver, formulation, peakMemoryBytes } = estimate;
  return {
    json: {
      dry_run: true,
      frequency_hz: frequency,
      unknowns,
      box_unknowns: boxUnknowns,
      solver,
      formulation,
      peak_memory_bytes: peakMemoryBytes,
    },
    text: listing([
      ["Frequency", hertz(frequency)],
      ["Unknowns", `${count(unknowns)} on the platform, ${count(boxUnknowns)} on the boxes`],
      ["Solver", solver !== "none" && `${solver}, ${formulation.toUpperCase()}`],
      ["Peak memory", `about ${bytes(peakMemoryBytes)}`],
    ]),
  };
}
