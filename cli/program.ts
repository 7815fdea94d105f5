import { Command } from "commander";
import { VERSION } from "../lib/common/version.ts";

/** The command line. Each command loads the library only when it runs, so that help and usage errors are quick. */
export function createProgram(): Command {
  const program = new Command("nearfar")
    .description("The far field of a mounted antenna, from a few near-field samples and the shape of its platform.")
    .version(VERSION)
    .addHelpText(
      "after",
      "\nStart with `nearfar demo`. `nearfar COMMAND --help` gives a command's options and examples.",
    )
    .exitOverride();
  const commands: Command[] = [];
  for (const command of commands) {
    command.copyInheritedSettings(program).showHelpAfterError(`See \`nearfar ${command.name()} --help\`.`);
    program.addCommand(command);
  }
  return program.showHelpAfterError("See `nearfar --help`.");
}
