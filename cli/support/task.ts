import { Argument, Command } from "commander";
import type { RunOptions } from "../../lib/common/run.ts";
import type { Task } from "../../lib/engine/engine.ts";
import { attach } from "../../lib/engine/local.ts";
import { Session } from "./session.ts";
import { print } from "./streams.ts";

/** What a job's work is given. `output` is the `-o` of the command that it belongs to. */
export interface TaskCall<Stage extends string> {
  output: string;
  job: Task<Stage>;
  run: RunOptions;
  session: Session;
}

/** The hidden subcommand that the engines run for each job. */
export function taskCommand<Stage extends string>(
  stages: readonly Stage[],
  work: (call: TaskCall<Stage>) => Promise<void>,
): Command {
  return new Command("run-job").exitOverride().addArgument(new Argument("<stage>").choices(stages)).argument("<index>")
    .action(async (stage: Stage, index: string, _: unknown, command: Command) => {
      const onProgress = attach(print, () => Deno.exit(1));
      await Session.perform({}, async (session) => {
        const run = { ...session.run, ...onProgress && { onProgress } };
        await work({ output: command.optsWithGlobals().output, job: { stage, index: Number(index) }, run, session });
        return { json: {}, text: "Done." };
      });
      Deno.exit(0);
    });
}
