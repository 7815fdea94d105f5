import { basename, dirname, join } from "node:path";
import { InputError } from "./errors.ts";

/** Reads a user's file, turning the usual failures into errors that say what to do. */
export async function readInput(path: string): Promise<Uint8Array> {
  try {
    return await Deno.readFile(path);
  } catch (cause) {
    throw explain(cause, path, "read");
  }
}

/** Fails now, before any long work, if `path` could not be written later. */
export async function checkWritable(path: string): Promise<void> {
  const existing = await Deno.stat(path).catch(() => undefined);
  if (existing?.isDirectory) throw explain(new Deno.errors.IsADirectory(), path, "written");
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.remove(await Deno.makeTempFile({ dir: dirname(path), prefix: ".nearfar-" }));
  } catch (cause) {
    throw explain(cause, path, "written");
  }
}

/** Writes a whole file or none: an earlier file at `path` survives any failure or interruption. */
export async function writeAtomically(path: string, content: string | Uint8Array | Uint8Array[]): Promise<void> {
  const chunks = typeof content === "string" ? [new TextEncoder().encode(content)] : [content].flat();
  const draft = join(dirname(path), `.${basename(path).slice(0, 100)}.${crypto.randomUUID().slice(0, 8)}.part`);
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    {
      using file = await Deno.open(draft, { write: true, createNew: true });
      for (const chunk of chunks) {
        for (let done = 0; done < chunk.length;) done += await file.write(chunk.subarray(done));
      }
      await file.sync();
    }
    await Deno.rename(draft, path);
  } catch (cause) {
    await Deno.remove(draft).catch(() => {});
    throw explain(cause, path, "written");
  }
}

function explain(cause: unknown, file: string, verb: "read" | "written"): unknown {
  const { NotFound, NotADirectory, AlreadyExists, IsADirectory, PermissionDenied } = Deno.errors;
  const refuse = (problem: string, remedy: string): InputError => new InputError(problem, { file, remedy, cause });
  if (cause instanceof NotFound || cause instanceof NotADirectory || cause instanceof AlreadyExists) {
    return refuse(verb === "read" ? "There is no such file." : "Its folder cannot be made.", "Check the path.");
  }
  if (cause instanceof IsADirectory) return refuse("This is a folder.", "Name a file.");
  if (cause instanceof PermissionDenied) return refuse(`The file may not be ${verb}.`, "Check its permissions.");
  return cause;
}
