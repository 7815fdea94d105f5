import { resolve } from "node:path";
import { Argument, Command } from "commander";
import { type Stage, STAGES, SweepFolder } from "../lib/sweep/folder.ts";
import { watchSweep } from "../lib/sweep/local.ts";
import { InputError } from "../mod.ts";
import { defineCommand, option, refuseIdle } from "./support/command.ts";
import { probeFile } from "./support/measurement.ts";
import {
  backendOption,
  isolatedOptions,
  judgingOptions,
  methodOption,
  outputOption,
  readingOptions,
  solverOptions,
  truncationOptions,
  writingOptions,
} from "./support/options.ts";
import { Session } from "./support/session.ts";
import { decibels, fraction, oneOf } from "./support/values.ts";
import type { ResultSettings, Settings } from "./sweep/inputs.ts";
import { runJob } from "./sweep/jobs.ts";
import { type EngineFlags, runSweep } from "./sweep/run.ts";

type Flags = ResultSettings & EngineFlags & { output: string };

export function sweepCommand(): Command {
  const gainOrTable = (text: string): unknown => /\.[a-z]{3}$/i.test(text) ? text : decibels(text);
  return defineCommand({
    name: "sweep",
    summary: "build a basis and reconstruct at every frequency of a case",
    operands: { "<case>": "a case file with `frequencies`", "<samples...>": "the scans, in one file or several" },
    options: [
      outputOption("dir", "the folder for the results; a sweep that is already there is resumed"),
      option(
        "--engine <name>",
        "local (default) runs the frequencies in turn; slurm submits a job array",
        oneOf("local", "slurm"),
      ),
      option("--sbatch <option>", "pass an option on, as in --sbatch=--time=2:00:00; may be repeated")
        .argParser((word: string, earlier: string[] = []) => [...earlier, word]),
      option("--detach", "submit the jobs and do not wait for them"),
      methodOption(),
      option("--align", "find one shift and turn between the model's frame and the range's, for the whole band"),
      option("--target <error>", "the estimated error that counts as enough (default: 0.01)", fraction),
      backendOption(),
      ...readingOptions("frequency", "timeConvention", "scanRadius", "thetaMax", "probe"),
      ...isolatedOptions(),
      ...writingOptions(),
      ...judgingOptions("reference", "report", "title", "coPol", "gainStandard"),
      option(
        "--standard-gain <dbi|table.csv>",
        "that antenna's realised gain, or a table of it by frequency",
        gainOrTable,
      )
        .helpGroup("Judging the result:"),
      ...truncationOptions(),
      ...solverOptions(),
    ],
    examples: [
      "nearfar sweep band.toml band.csv -o band",
      "nearfar sweep band.toml band.csv -o band --engine slurm --sbatch=--cpus-per-task=16",
    ],
  }).usage("[options] <case> <samples...>").addCommand(jobCommand(), { hidden: true })
    .action((caseFile: string, sampleFiles: string[], { output, engine, sbatch, detach, json, ...flags }: Flags) =>
      Session.perform({ json }, (session) => {
        if (output === "") throw new InputError("The folder's name is empty.", { remedy: "Give one after -o." });
        if (engine !== "slurm") refuseIdle({ sbatch, detach }, ["sbatch", "detach"], "without --engine slurm");
        const settings = withAbsolutePaths({ caseFile, sampleFiles, flags });
        return runSweep(resolve(output), settings, { engine, sbatch, detach }, session);
      })
    );
}

/** Jobs may run in another folder, and on another machine. */
function withAbsolutePaths({ caseFile, sampleFiles, flags: given }: Settings): Settings {
  const flags = { ...given };
  for (const name of ["reference", "isolated", "gainStandard", "at", "report"] as const) {
    if (flags[name]) flags[name] = resolve(flags[name]);
  }
  if (probeFile(flags)) flags.probe = resolve(flags.probe!);
  if (typeof flags.standardGain === "string") flags.standardGain = resolve(flags.standardGain);
  return { caseFile: resolve(caseFile), sampleFiles: sampleFiles.map((file) => resolve(file)), flags };
}

/** The command that both engines run for each job. It takes its folder from the sweep's `-o`. */
function jobCommand(): Command {
  return new Command("run-job").exitOverride().addArgument(new Argument("<stage>").choices(STAGES)).argument("<index>")
    .action(async (stage: Stage, index: string, _: unknown, command: Command) => {
      const folder = await SweepFolder.open<Settings>(command.optsWithGlobals().output);
      if (!folder.manifest.channels[Number(index)]) {
        throw new InputError(`The sweep has no frequency number ${index}.`, { remedy: "They count from 0." });
      }
      watchSweep(() => Deno.exit(1));
      await Session.perform({}, async (session) => {
        // The sweep prints each warning once, from the records.
        session.run.onWarning = (text) => void (session.warnings.includes(text) || session.warnings.push(text));
        await runJob(folder, { stage, index: Number(index) }, session);
        return { json: {}, text: "Done." };
      });
      Deno.exit(0);
    });
}
