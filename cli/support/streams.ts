import { explain } from "../../lib/common/files.ts";
import { withFlags } from "./command.ts";
import { printable } from "./text.ts";

/** Writes all of `text`. Only a result is worth failing for, and not for a reader that has gone, as `head` does. */
export function write(stream: { writeSync(bytes: Uint8Array): number }, text: string): void {
  const bytes = new TextEncoder().encode(text);
  try {
    for (let done = 0; done < bytes.length;) done += stream.writeSync(bytes.subarray(done));
  } catch (error) {
    if (stream === Deno.stderr || error instanceof Deno.errors.BrokenPipe) return;
    throw explain(error, "standard output", "written");
  }
}

/** Prints a result on standard output. */
export function print(text: string): void {
  write(Deno.stdout, `${printable(withFlags(text))}\n`);
}

/** Prints a warning, an error or a note on standard error. */
export function tell(text: string): void {
  write(Deno.stderr, `${printable(withFlags(text))}\n`);
}

/** The width of the terminal on standard error, if that is one. */
export function terminalColumns(): number | undefined {
  if (!Deno.stderr.isTerminal()) return undefined;
  try {
    return Deno.consoleSize().columns || 80;
  } catch {
    return 80;
  }
}
