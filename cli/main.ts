/** The entry point. The exit status is 0 when done, 2 for bad input or usage, and 1 for anything else. */
import { CommanderError } from "commander";
import { InputError } from "../lib/common/errors.ts";
import { createProgram } from "./program.ts";
import { tell } from "./support/streams.ts";

/** Says what went wrong in a few lines, and gives the exit status. */
function explain(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const special = error instanceof Deno.errors.NotCapable && /all access to "(.*)"/.exec(error.message)?.[1];
  if (special) {
    const remedy = "Use an ordinary file, outside /dev, /proc and /sys.";
    return explain(new InputError("The command runs without access to system paths.", { file: special, remedy }));
  }
  if (!(error instanceof Error)) tell(`Error: ${String(error)}`);
  else if (error.name === "AbortError") tell("Stopped.");
  else tell(Deno.env.get("NEARFAR_DEBUG") ? Deno.inspect(error) : `Error: ${error.message}`);
  return error instanceof InputError ? 2 : 1;
}

addEventListener("unhandledrejection", (event) => Deno.exit(explain(event.reason)));
addEventListener("error", (event) => Deno.exit(explain(event.error ?? event.message)));

// This signal of `ulimit -f` would end the command without a word. Once it is heard, the write fails by itself.
if (Deno.build.os !== "windows") Deno.addSignalListener("SIGXFSZ", () => {});

try {
  const program = await createProgram(Deno.args[0]);
  await program.parseAsync(Deno.args, { from: "user" });
} catch (error) {
  Deno.exit(explain(error));
}
