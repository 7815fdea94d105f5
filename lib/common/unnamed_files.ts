/**
 * Files whose names nearfar chose, such as FIELD.next.csv. The user may have added to one since, so it is replaced only
 * while it has the checksum that was noted in the hidden folder beside it.
 */
import { existsSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { writeAtomically } from "./files.ts";
import { sha256Of } from "./provenance.ts";
import type { RunOptions } from "./run.ts";

/** Whether writing to `path` would lose nothing of the user's: there is no such file, or it is as nearfar left it. */
export async function mayReplace(path: string): Promise<boolean> {
  if (!existsSync(path)) return true;
  return await Promise.all([sha256Of(path), Deno.readTextFile(noteOf(path))])
    .then(([now, left]) => now === left, () => false);
}

/** Notes that nearfar has just written `path`, for `mayReplace`. */
export async function noteAsWritten(path: string): Promise<void> {
  await writeAtomically(noteOf(path), await sha256Of(path));
}

/**
 * Calls `write` with `path`, or with NAME.2.EXT and so on if that would replace something of the user's. Gives the
 * path that was written.
 */
export async function writeUnnamed(
  path: string,
  write: (path: string) => Promise<void>,
  run: RunOptions = {},
): Promise<string> {
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length);
  let free = path;
  for (let copy = 2; !await mayReplace(free); copy++) free = `${stem}.${copy}${extension}`;
  if (free !== path) run.onWarning?.(`${path} is not as nearfar left it, so it is kept, and ${free} is written.`);
  await write(free);
  await noteAsWritten(free);
  return free;
}

function noteOf(path: string): string {
  return join(dirname(path), ".nearfar", `${basename(path)}.sha256`);
}
