import type { Command } from "commander";
import { LAYOUT } from "../lib/formats/field/layout.ts";
import { STAGES, SweepFolder } from "../lib/sweep/folder.ts";
import { sweep } from "../lib/sweep/sweep.ts";
import { runTask } from "../lib/sweep/tasks.ts";
import { defineCommand } from "./support/command.ts";
import { diagnosisOptions } from "./support/diagnosis.ts";
import { type EngineFlags, engineOf, engineOptions, queuedOutcome } from "./support/engine.ts";
import { fitOptions } from "./support/fit.ts";
import type { JobFlags } from "./support/job.ts";
import {
  backendOption,
  isolatedOptions,
  judgingOptions,
  outputOption,
  readingOptions,
  saveJobOption,
  solverOptions,
  truncationOptions,
  writingOptions,
} from "./support/options.ts";
import { provenance } from "./support/report.ts";
import { overOption } from "./support/over.ts";
import { type Outcome, Session } from "./support/session.ts";
import { sweepOutcome } from "./support/sweep.ts";
import { taskCommand } from "./support/task.ts";

type Flags = JobFlags & EngineFlags & { output: string };

export function sweepCommand(): Command {
  const job = taskCommand(STAGES, async ({ output, job, run, session }) => {
    await runTask(job, {
      folder: await SweepFolder.open(output),
      run,
      warnings: session.warnings,
      pageFor: ({ command: _command, basis: _basis, samples: _samples, ...flags }) => provenance({}, flags, session),
    });
  });
  return defineCommand({
    name: "sweep",
    summary: "`reconstruct` over a band, in a folder that resumes, here or on Slurm",
    operands: { "<case>": "the case file", "<samples...>": "the scans, in one file or several" },
    options: [
      outputOption("dir", "the folder for the results; a sweep that is already there is resumed"),
      ...engineOptions(),
      ...fitOptions(),
      overOption(),
      backendOption(),
      ...diagnosisOptions("source", "components", "elements", "aperture", "withoutStrays"),
      ...readingOptions("frequency", "port", ...LAYOUT, "timeConvention", "scanRadius", "thetaMax", "probe"),
      ...isolatedOptions(),
      ...writingOptions(),
      ...judgingOptions(),
      saveJobOption(),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: [
      "nearfar sweep band.toml band.csv -o band",
      "nearfar sweep band.toml band.csv -o band --engine slurm --sbatch=--cpus-per-task=16",
    ],
  }).usage("[options] <case> <samples...>").addCommand(job, { hidden: true })
    .action((caseFile: string, sampleFiles: string[], flags: Flags) =>
      Session.perform(flags, (session) => runSweep(caseFile, sampleFiles, flags, session))
    );
}

export async function runSweep(
  caseFile: string,
  sampleFiles: string[],
  flags: Flags,
  session: Session,
): Promise<Outcome> {
  const { output, json: _json, ...settings } = flags, options = { ...settings, ...engineOf(flags, session) };
  const result = await session.guarded(() => sweep(caseFile, sampleFiles, output, options));
  return result.queued ? queuedOutcome(result.queued) : sweepOutcome(result, flags.frequency);
}
