import type { Command } from "commander";
import type { BasisSettings } from "../lib/basis/estimate.ts";
import type { BasisEstimate } from "../lib/basis/estimate.ts";
import { count } from "../lib/common/count.ts";
import { refuseIdle } from "../lib/common/errors.ts";
import { formatFrequency } from "../lib/common/frequency.ts";
import { checkPaths } from "../lib/common/paths.ts";
import { formatBytes } from "../lib/common/wording.ts";
import { BAND_STAGES, BandWork } from "../lib/engine/band_work.ts";
import { PART_STAGES, Parts } from "../lib/engine/basis_parts.ts";
import { caseFiles, openCase, solveSettings } from "../lib/job/bases.ts";
import { type BasisFile, buildBasisFile, buildModel, estimateBasis, InputError, type Model } from "../mod.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { describeBandBasis } from "./support/band_basis.ts";
import { describeBasis } from "./support/describe.ts";
import { type EngineFlags, engineOf, engineOptions, queuedOutcome } from "./support/engine.ts";
import {
  backendOption,
  caseFrequencyOption,
  outputOption,
  solverOptions,
  truncationOptions,
} from "./support/options.ts";
import { type Outcome, Session } from "./support/session.ts";
import { taskCommand } from "./support/task.ts";
import { listing } from "./support/text.ts";
import { wholeNumber } from "./support/values.ts";

interface Flags extends CommonFlags, BasisSettings, EngineFlags {
  output?: string;
  frequency?: number;
  dryRun?: boolean;
  parts?: number;
}

export function basisCommand(): Command {
  const job = taskCommand([...PART_STAGES, ...BAND_STAGES], async ({ output, job: { stage, index }, run, session }) => {
    await (stage === "span" || stage === "bind"
      ? (await BandWork.open(output, run)).perform({ stage, index }, session.warnings)
      : (await Parts.open(output, run)).perform({ stage, index }, session.warnings));
  });
  return defineCommand({
    name: "basis",
    summary: "solve the platform once, and save its basis",
    operands: { "<case>": "the case file" },
    options: [
      outputOption("file.basis", "where to save it", false),
      option("--dry-run", "give the sizes and the memory needed, and build nothing"),
      caseFrequencyOption(),
      ...engineOptions(),
      option("--parts <n>", "share the right-hand sides, or a band, among this many Slurm jobs", wholeNumber(1)),
      backendOption(),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: ["nearfar basis case.toml --dry-run", "nearfar basis case.toml -o x.basis"],
  }).usage("[options] <case>").addCommand(job, { hidden: true })
    .action((caseFile: string, flags: Flags) => Session.perform(flags, (session) => run(caseFile, flags, session)));
}

async function run(caseFile: string, flags: Flags, session: Session): Promise<Outcome> {
  const { output, dryRun, frequency, engine, parts } = flags;
  const options = { ...solveSettings(flags), ...engineOf(flags, session), parts };
  if (engine !== "slurm") refuseIdle(flags, ["parts"], "without --engine slurm");
  if (dryRun) refuseIdle(flags, ["engine"], "with --dry-run");
  if (output === undefined && !dryRun) {
    throw new InputError("The basis needs a file.", { remedy: "Give -o X.basis, or --dry-run for its sizes alone." });
  }
  const spec = await openCase(caseFile, session.run, frequency);
  await checkPaths(caseFiles(spec), dryRun ? [] : [output]);
  if (dryRun) {
    // A band's largest solve is at its top.
    const model = await buildModel(spec, { frequency: frequency ?? Math.max(...spec.frequencies), ...session.run });
    return describeEstimate(model, await estimateBasis(model, options));
  }

  // Ctrl-C ends a local solve at once, which loses no checkpoint. Slurm's jobs must be cancelled first.
  const build = (): Promise<BasisFile> =>
    buildBasisFile(output!, spec, { ...options, frequency, protect: (save) => session.guarded(save) });
  const { basis, band, queued } = await (engine === "slurm" ? session.guarded(build) : build());
  if (queued) return queuedOutcome(queued);
  const { json, rows } = band ? await describeBandBasis(band) : describeBasis(basis!);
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
      ["Frequency", formatFrequency(frequency)],
      ["Unknowns", `${count(unknowns)} on the platform, ${count(boxUnknowns)} on the boxes`],
      ["Solver", solver !== "none" && `${solver}, ${formulation.toUpperCase()}`],
      ["Peak memory", `about ${formatBytes(peakMemoryBytes)}`],
    ]),
  };
}
