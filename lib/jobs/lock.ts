import { join } from "node:path";
import { InputError } from "../common/errors.ts";
import { explain } from "../common/files.ts";

/** The file that a folder's lock is taken on. */
export const LOCK = ".lock";

/** Keeps a second run out of a folder. The system drops the lock when its holder dies, so none is ever stale. */
export async function lockFolder(folder: string, what: "sweep" | "solve"): Promise<Disposable> {
  let file: Deno.FsFile;
  try {
    await Deno.mkdir(folder, { recursive: true });
    file = await Deno.open(join(folder, LOCK), { write: true, create: true });
  } catch (cause) {
    throw explain(cause, folder, "written");
  }
  // Some cluster file systems have no locks. The work goes on there without one.
  if (await file.tryLock(true).catch(() => true)) return file;
  file.close();
  throw new InputError(`Another ${what} is running in this folder.`, {
    file: folder,
    remedy: "Wait for it, stop it, or name another output.",
  });
}
