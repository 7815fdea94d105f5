import { join } from "node:path";
import { InputError } from "../common/errors.ts";

/** Keeps a second sweep out of a folder. The system drops the lock when its holder dies, so none is ever stale. */
export async function lockFolder(folder: string): Promise<Disposable> {
  const file = await Deno.open(join(folder, ".lock"), { write: true, create: true });
  // Some cluster file systems have no locks. The sweep runs there without one.
  if (await file.tryLock(true).catch(() => true)) return file;
  file.close();
  throw new InputError("Another sweep is running in this folder.", {
    file: folder,
    remedy: "Wait for it, stop it, or name another folder.",
  });
}
