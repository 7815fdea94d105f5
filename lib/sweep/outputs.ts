/** The files of a sweep's folder have names of nearfar's choosing, so none is replaced with the user's changes in it. */
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { writing } from "../common/files.ts";
import type { RunOptions } from "../common/run.ts";
import { mayReplace, noteAsWritten } from "../common/unnamed_files.ts";
import { loadSnapshot } from "../linalg/snapshot.ts";
import { FILES, type SweepFolder, type SweepTask } from "./folder.ts";

/** Calls `write`, having first moved a file that is not as nearfar left it to NAME.kept.EXT. */
export async function writeOwn(path: string, write: (path: string) => Promise<void>, run: RunOptions): Promise<void> {
  if (!await mayReplace(path) && (await Deno.stat(path)).isFile) {
    const extension = extname(path), stem = path.slice(0, -extension.length);
    let aside = `${stem}.kept${extension}`;
    for (let copy = 2; existsSync(aside); copy++) aside = `${stem}.kept${copy}${extension}`;
    await writing(aside, () => Deno.rename(path, aside));
    run.onWarning?.(`${path} was not as nearfar left it, so it is kept as ${aside}.`);
  }
  await write(path);
  await noteAsWritten(path);
}

/** Whether a fit or the gathering is finished, and its field and figures pass their checksums. */
export async function isIntact(folder: SweepFolder, task: SweepTask): Promise<boolean> {
  return await folder.finished(task) !== undefined && await mayReplace(folder.file(task, FILES.field)) &&
    await loadSnapshot(folder.file(task, FILES.figures)) !== undefined;
}
