/** Running the tools that the build needs. */
import { fileURLToPath } from "node:url";

/** The checkout. */
export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** Runs a program, by default in the checkout, and gives its standard output. Its messages pass through. */
export async function runProgram(program: string, args: string[], options: Deno.CommandOptions = {}): Promise<string> {
  const command = new Deno.Command(program, { args, cwd: ROOT, stdin: "null", stderr: "inherit", ...options });
  const { code, stdout } = await command.output();
  if (code !== 0) throw new Error(`\`${program} ${args[0]}\` ended with status ${code}.`);
  return new TextDecoder().decode(stdout);
}

/** Runs a subcommand of this Deno. */
export function runDeno(subcommand: string, args: string[], options?: Deno.CommandOptions): Promise<string> {
  return runProgram(Deno.execPath(), [subcommand, "--quiet", ...args], options);
}

/** Runs a Python that has NumPy, SciPy, h5py and scikit-rf, and gives its standard output. */
export async function runPython(args: string[], options?: Deno.CommandOptions): Promise<string> {
  const python = await runProgram("sh", ["scripts/python.sh"]);
  return await runProgram(python.trim(), args, options);
}
