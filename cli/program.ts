import { Command } from "commander";
import { VERSION } from "../lib/common/version.ts";
import { printable } from "./support/text.ts";

/** Each command is loaded only when it is needed, which keeps start-up short. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ["demo", async () => (await import("./demo.ts")).demoCommand()],
  ["basis", async () => (await import("./basis.ts")).basisCommand()],
  ["reconstruct", async () => (await import("./reconstruct.ts")).reconstructCommand()],
  ["plan", async () => (await import("./plan.ts")).planCommand()],
  ["measure", async () => (await import("./measure.ts")).measureCommand()],
  ["transform", async () => (await import("./transform.ts")).transformCommand()],
  ["analyse", async () => (await import("./analyse.ts")).analyseCommand()],
  ["gain", async () => (await import("./gain.ts")).gainCommand()],
  ["swe", async () => (await import("./swe.ts")).sweCommand()],
  ["simulate", async () => (await import("./simulate.ts")).simulateCommand()],
  ["study", async () => (await import("./study.ts")).studyCommand()],
  ["sweep", async () => (await import("./sweep.ts")).sweepCommand()],
  ["run", async () => (await import("./run.ts")).runCommand()],
  ["compare", async () => (await import("./compare.ts")).compareCommand()],
  ["convert", async () => (await import("./convert.ts")).convertCommand()],
  ["inspect", async () => (await import("./inspect.ts")).inspectCommand()],
  ["serve", async () => (await import("./serve.ts")).serveCommand()],
  ["doctor", async () => (await import("./doctor.ts")).doctorCommand()],
]);

/** The command line with the named command alone, or with all of them if there is none of that name. */
export async function createProgram(name = ""): Promise<Command> {
  const program = new Command("nearfar")
    .description("The far field of a mounted antenna, from a few near-field samples and the shape of its platform.")
    .version(VERSION)
    .addHelpText("after", "\nStart with `nearfar demo`. Each command's --help gives its options and examples.")
    .configureOutput({ outputError: (message, write) => write(printable(message.replace(/^error:/, "Error:"))) })
    .exitOverride();
  for (const load of COMMANDS.has(name) ? [COMMANDS.get(name)!] : COMMANDS.values()) {
    const command = await load();
    command.copyInheritedSettings(program).showHelpAfterError(`See \`nearfar ${command.name()} --help\`.`);
    program.addCommand(command);
  }
  return program.showHelpAfterError("See `nearfar --help`.");
}
