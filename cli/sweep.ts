import type { Command } from "commander";
import { STAGES, SweepFolder } from "../lib/sweep/folder.ts";
import { runJob } from "../lib/sweep/jobs.ts";
import { sweep, type SweepSettings } from "../mod.ts";
import { sourceOption } from "./support/antenna.ts";
import { type CommonFlags, defineCommand, refuseIdle, requireTogether } from "./support/command.ts";
import { type EngineFlags, engineOf, engineOptions, queuedOutcome } from "./support/engine.ts";
import { fitOptions } from "./support/fit.ts";
import { runJobCommand } from "./support/task.ts";
import {
  backendOption,
  isolatedOptions,
  judgingOptions,
  outputOption,
  readingOptions,
  solverOptions,
  truncationOptions,
  writingOptions,
} from "./support/options.ts";
import { type Outcome, Session } from "./support/session.ts";
import { checkIsCase } from "../lib/job/bases.ts";
import { sweepOutcome } from "./sweep/outcome.ts";
import { reporterOf } from "./sweep/reporter.ts";

type Flags = CommonFlags & SweepSettings & EngineFlags & { output: string };

export function sweepCommand(): Command {
  const job = runJobCommand(STAGES, async ({ output, job, run, session }) => {
    const folder = await SweepFolder.open(output);
    await runJob(job, { folder, reporter: reporterOf(folder, session), run, warnings: session.warnings });
  });
  return defineCommand({
    name: "sweep",
    summary: "build a basis and reconstruct at every frequency of a case, or of the samples",
    operands: { "<case>": "the case file", "<samples...>": "the scans, in one file or several" },
    options: [
      outputOption("dir", "the folder for the results; a sweep that is already there is resumed"),
      ...engineOptions(),
      ...fitOptions(),
      sourceOption(),
      backendOption(),
      ...readingOptions("frequency", "port", "columns", "grid", "timeConvention", "scanRadius", "thetaMax", "probe"),
      ...isolatedOptions(),
      ...writingOptions(),
      ...judgingOptions("reference", "report", "title", "coPol", "gainStandard", "standardGain"),
      ...judgingOptions("region", "limits", "weights", "delayDirection"),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: [
      "nearfar sweep band.toml band.csv -o band",
      "nearfar sweep band.toml band.csv -o band --engine slurm --sbatch=--cpus-per-task=16",
    ],
  }).usage("[options] <case> <samples...>").addCommand(job, { hidden: true })
    .action((caseFile: string, sampleFiles: string[], flags: Flags) =>
      Session.perform(flags, (session) => run(caseFile, sampleFiles, flags, session))
    );
}

async function run(caseFile: string, sampleFiles: string[], flags: Flags, session: Session): Promise<Outcome> {
  const { output, json: _json, ...settings } = flags, options = { ...settings, ...engineOf(flags, session) };
  requireTogether(flags, ["gainStandard", "standardGain"]);
  if (flags.isolated === undefined) refuseIdle(flags, ["isolatedOffset", "isolatedRadius"], "without --isolated");
  await checkIsCase(caseFile);
  const result = await session.guarded(() => sweep(caseFile, sampleFiles, output, options));
  return result.queued ? queuedOutcome(result.queued) : sweepOutcome(result, flags.frequency);
}
