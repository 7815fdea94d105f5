import type { Command } from "commander";
import { loadJob, type LoadJobOptions } from "../lib/job/saved.ts";
import { studyOutcome } from "./study.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { reportJob } from "./support/job.ts";
import { saveJobOption } from "./support/options.ts";
import { type Outcome, Session } from "./support/session.ts";
import { runSweep } from "./sweep.ts";

type Flags = CommonFlags & LoadJobOptions & { saveJob?: string };

export function runCommand(): Command {
  return defineCommand({
    name: "run",
    summary: "run a saved job again, if its inputs are as they were",
    operands: { "<job>": "a file from --save-job" },
    options: [
      option("--allow-changed", "run it with inputs that have changed, and name them in a warning"),
      option("--into <dir>", "write the results there, and leave the earlier ones"),
      saveJobOption(),
    ],
    examples: ["nearfar run job.toml", "nearfar run job.toml --into again"],
  }).action((file: string, flags: Flags) => Session.perform(flags, (session) => run(file, flags, session)));
}

async function run(file: string, flags: Flags, session: Session): Promise<Outcome> {
  const { job: saved, folder, changed } = await loadJob(file, { ...flags, ...session.run });
  const job = { ...saved, saveJob: flags.saveJob }, { command, basis, samples, ...settings } = job;

  const outcome = folder !== undefined
    ? await runSweep(basis ?? "", [samples].flat(), { ...settings, output: folder }, session)
    : await (command === "study" ? studyOutcome : reportJob)(job, settings, session);
  const record = { command: folder === undefined ? command : "sweep", options: settings };
  return { ...outcome, json: { ...outcome.json, ...record, changed } };
}
