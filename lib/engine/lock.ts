import { join } from "node:path";
import { InputError } from "../common/errors.ts";
import { writing } from "../common/files.ts";

/** The file that a folder's lock is taken on. */
export const LOCK = ".lock";

/** Keeps a second run out of a folder. The system drops the lock when its holder dies, so none is ever stale. */
export async function lockFolder(folder: string, what: "sweep" | "solve"): Promise<Disposable> {
  const file = await writing(folder, async () => {
    await Deno.mkdir(folder, { recursive: true });
    return await Deno.open(join(folder, LOCK), { write: true, create: true });
  });
  // Some cluster file systems have no locks. The work goes on there without one.
  if (await file.tryLock(true).catch(() => true)) return file;
  file.close();
  throw new InputError(`Another ${what} is running in this folder.`, {
    file: folder,
    remedy: "Wait for it, stop it, or name another output.",
  });
}
