import { constants } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { openDraft } from "./drafts.ts";
import { InputError } from "./errors.ts";
import { noteInput } from "./provenance.ts";
import { formatBytes } from "./wording.ts";

/** Text, bytes, or bytes in pieces, which may be made as they are written. */
export type Content = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** The most bytes that a kind of file may have, and what to do about a larger one. */
export interface SizeLimit {
  bytes: number;
  remedy: string;
}

/** For files that people type, such as a case or a certificate. */
export const TYPED_FILE: SizeLimit = { bytes: 16e6, remedy: "Check that it is the right file." };

/**
 * Reads a user's file and notes it as an input. The usual failures become errors that say what to do. One past `limit`
 * is not read.
 */
export async function readInput(path: string, limit?: SizeLimit): Promise<Uint8Array> {
  try {
    if (limit) checkSize(path, (await Deno.stat(path)).size, limit);
    const bytes = await Deno.readFile(path);
    noteInput(path, bytes);
    return bytes;
  } catch (cause) {
    throw explain(cause, path, "read");
  }
}

/** Refuses a file of `size` bytes that is past its limit. */
export function checkSize(file: string, size: number, { bytes, remedy }: SizeLimit): void {
  if (size > bytes) {
    throw new InputError(`The file is larger than the limit of ${formatBytes(bytes)}.`, { file, remedy });
  }
}

/** The start of a file: enough to tell what it holds. */
export async function readHead(path: string): Promise<Uint8Array> {
  try {
    using file = await Deno.open(path);
    const head = new Uint8Array(65_536);
    return head.subarray(0, await file.read(head) ?? 0);
  } catch (cause) {
    throw explain(cause, path, "read");
  }
}

/** Fails now, before any long work, if `path` could not be written later. */
export async function checkWritable(path: string): Promise<void> {
  try {
    const { target } = await prepare(path);
    await using _trial = await openDraft(target, 0o600);
  } catch (cause) {
    throw explain(cause, path, "written");
  }
}

/**
 * Writes a whole file or none: an earlier file at `path` survives any failure or interruption. A symbolic link is
 * written through, and the earlier file's permissions are kept.
 */
export async function writeAtomically(path: string, content: Content): Promise<void> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  try {
    const { target, earlier } = await prepare(path);
    await using draft = await openDraft(target, earlier ? 0o600 : 0o666);
    for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
      for (let done = 0; done < chunk.length;) done += await draft.file.write(chunk.subarray(done));
    }
    await draft.file.sync();
    if (earlier) await copyAccess(earlier, draft.path);
    await Deno.rename(draft.path, target);
  } catch (cause) {
    throw explain(cause, path, "written");
  }
}

/** One spelling for each file, through symbolic links, whether or not it exists yet. */
export async function canonicalPath(path: string): Promise<string> {
  try {
    return await Deno.realPath(path);
  } catch (cause) {
    if (cause instanceof Deno.errors.FilesystemLoop) throw explain(cause, path, "read");
    const absolute = resolve(path);
    if (dirname(absolute) === absolute) return absolute;
    const folder = await canonicalPath(dirname(absolute));
    const link = await Deno.readLink(absolute).catch(() => undefined);
    return link === undefined ? join(folder, basename(absolute)) : await canonicalPath(resolve(folder, link));
  }
}

/** Finds the file that `path` leads to, makes its folder, and refuses to replace what must not be replaced. */
async function prepare(path: string): Promise<{ target: string; earlier?: Deno.FileInfo }> {
  const target = await canonicalPath(path);
  const earlier = await Deno.stat(target).catch(() => undefined);
  if (earlier?.isDirectory) throw new Deno.errors.IsADirectory();
  if (earlier && !earlier.isFile) {
    throw new InputError("This is not an ordinary file.", { file: path, remedy: "Name a file." });
  }
  // Renaming a draft would replace even a file that is protected from writing.
  if (earlier) (await Deno.open(target, { write: true })).close();
  else await Deno.mkdir(dirname(target), { recursive: true });
  return { target, earlier };
}

/** As far as the system lets it: only root may give a file away, and some disks have no permissions. */
async function copyAccess({ uid, gid, mode }: Deno.FileInfo, path: string): Promise<void> {
  await Deno.chown(path, uid, gid).catch(() => Deno.chown(path, null, gid)).catch(() => {});
  if (mode !== null) await Deno.chmod(path, mode & 0o777).catch(() => {});
}

/** The faults of a disk, by the system's name for them. They are not the input's, so they are not `InputError`s. */
const DISK_FAULTS: Record<string, string> = {
  ENOSPC: "The disk is full.\nFree some space, or write to another disk.",
  EDQUOT: "Your quota on this disk is used up.\nFree some space, or write to another disk.",
  EFBIG: "The file is larger than this disk or `ulimit -f` allows.\nWrite to another disk, or raise the limit.",
};

/** Gives a failure of the file system the file's name and a remedy. Any other error is returned as it is. */
export function explain(cause: unknown, file: string, verb: "read" | "written"): unknown {
  const { NotFound, NotADirectory, AlreadyExists, IsADirectory, PermissionDenied, FilesystemLoop } = Deno.errors;
  const refuse = (problem: string, remedy: string): InputError => new InputError(problem, { file, remedy, cause });
  if (cause instanceof NotFound || cause instanceof NotADirectory || cause instanceof AlreadyExists) {
    return refuse(verb === "read" ? "There is no such file." : "Its folder cannot be made.", "Check the path.");
  }
  if (cause instanceof IsADirectory) return refuse("This is a folder.", "Name a file.");
  if (cause instanceof PermissionDenied) return refuse(`The file may not be ${verb}.`, "Check its permissions.");
  if (cause instanceof FilesystemLoop) return refuse("Its symbolic links go round in a circle.", "Check the path.");

  const { code, message } = (cause ?? {}) as { code?: string; message?: string };
  const number = message?.match(/\(os error (\d+)\)/)?.[1];
  // An error with a cause has been explained already.
  if (number === undefined || (cause as Error).cause) return cause;
  // Deno has no name for some faults, such as a quota's.
  const name = code ?? Object.entries(constants.errno).find(([, each]) => each === Number(number))?.[0];
  if (name === "EROFS") return refuse("The disk is read-only.", "Write to another disk.");
  const fault = DISK_FAULTS[name ?? ""] ?? `The file could not be ${verb}: ${message}\nCheck the path and the disk.`;
  return new Error(`${file}: ${fault}`, { cause });
}

/** Does work that writes `path`, and gives any failure of the file system that name. */
export async function writing<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw explain(cause, path, "written");
  }
}
