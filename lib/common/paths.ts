import { extname } from "node:path";
import { InputError } from "./errors.ts";
import { canonicalPath, checkWritable, readInput } from "./files.ts";

type Paths = (string | undefined)[];

/** Fails now, before any long work, unless each input exists and each output can be written without harming one. */
export async function checkPaths(inputs: Paths, outputs: Paths = []): Promise<void> {
  if ([...inputs, ...outputs].includes("")) throw new InputError("A path is empty.", { remedy: "Name a file." });
  const taken = new Map<string, string>();
  for (const input of inputs.filter((path) => path !== undefined)) {
    // Reading a file that is missing gives the usual error. A folder is left to its reader.
    await Deno.stat(input).catch(() => readInput(input));
    taken.set(await canonicalPath(input), "an input");
  }
  const written = outputs.filter((path) => path !== undefined);
  for (const file of written) {
    const place = await canonicalPath(file), use = taken.get(place);
    if (use) throw new InputError(`This output would overwrite ${use}.`, { file, remedy: "Give it another name." });
    taken.set(place, "another output");
  }
  for (const file of written) await checkWritable(file);
}

/** Refuses an output whose name does not say what it holds. */
export function checkExtension(file: string | undefined, what: string, ...extensions: string[]): void {
  if (file === undefined || extensions.includes(extname(file).toLowerCase())) return;
  throw new InputError(`This is not a name for ${what}.`, {
    file,
    remedy: `End the name in ${extensions.join(" or ")}.`,
  });
}
