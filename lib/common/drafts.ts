/**
 * The hidden file that an output is written to before it takes its name. A writer holds a lock on its draft, which the
 * system drops when the writer dies, so a draft with no lock is litter.
 */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/** A draft's name ends in its machine's mark, and then its own. */
const DRAFT = /^\..*\.nearfar_([0-9a-f]{8})_[0-9a-f]{8}\.part$/s;

/** A shared disk may not show one machine the locks of another, so another's draft must lie untouched for this long. */
const ABANDONED_MS = 24 * 3600e3;

/** An open draft. Disposing of it removes it, unless it has been renamed. */
export interface Draft extends AsyncDisposable {
  path: string;
  file: Deno.FsFile;
}

function machineMark(): string {
  const known = Deno.permissions.querySync({ name: "sys", kind: "hostname" }).state === "granted";
  return createHash("sha256").update(known ? Deno.hostname() : "").digest("hex").slice(0, 8);
}

/** Begins a draft of `target`, having removed those that killed programs left in its folder. */
export async function openDraft(target: string, mode: number): Promise<Draft> {
  await removeAbandoned(dirname(target));
  // A name may have 255 bytes, and a letter 4.
  const stem = [...basename(target)].slice(0, 50).join("");
  while (true) {
    const path = join(dirname(target), `.${stem}.nearfar_${machineMark()}_${crypto.randomUUID().slice(0, 8)}.part`);
    const file = await Deno.open(path, { write: true, createNew: true, mode });
    // Some cluster file systems have no locks. No draft is removed there.
    await file.lock(true).catch(() => {});
    const discard = async (): Promise<void> => {
      await Deno.remove(path).catch(() => {});
      file.close();
    };
    // Another writer may have taken it for litter, in the instant before it was locked.
    if (existsSync(path)) return { path, file, [Symbol.asyncDispose]: discard };
    file.close();
  }
}

/** Tidying is never a reason for a write to fail. */
async function removeAbandoned(folder: string): Promise<void> {
  for (const { name, isFile } of await Array.fromAsync(Deno.readDir(folder)).catch(() => [])) {
    const mark = DRAFT.exec(name)?.[1];
    if (mark && isFile) await removeIfAbandoned(join(folder, name), mark === machineMark()).catch(() => {});
  }
}

async function removeIfAbandoned(path: string, madeHere: boolean): Promise<void> {
  using file = await Deno.open(path);
  const idle = Date.now() - (await file.stat()).mtime!.getTime();
  if ((madeHere || idle > ABANDONED_MS) && await file.tryLock(false)) await Deno.remove(path);
}
