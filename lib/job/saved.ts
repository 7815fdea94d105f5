/** A job in a file, with the checksums of its inputs. */
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { stringify } from "smol-toml";
import { InputError } from "../common/errors.ts";
import { explain, readInput, TYPED_FILE, writeAtomically } from "../common/files.ts";
import { type InputFile, type Provenance, sha256Of } from "../common/provenance.ts";
import type { RunOptions } from "../common/run.ts";
import { VERSION } from "../common/version.ts";
import { parseToml } from "../formats/case_toml.ts";
import { filesOf, withPaths } from "./files.ts";
import type { Job } from "./job.ts";
import { checkSavedJob, FORMAT } from "./saved_schema.ts";

/** An input that is not as it was when its job was saved. */
export interface ChangedInput {
  /** Its path. */
  file: string;
  /** A file is "new" if the job would read it, and has no checksum of it. */
  change: "changed" | "missing" | "new";
}

/** A job from a file. */
export interface SavedJob {
  /** For `runJob`. Its paths lead from the working folder. */
  job: Job;
  /** Set if it was saved by `sweep`, which takes the job's `basis`, `samples` and settings with this folder. */
  folder?: string;
  /** Empty unless changes were allowed. */
  changed: ChangedInput[];
}

/** How a job is loaded. */
export interface LoadJobOptions extends RunOptions {
  /** Warn of inputs that have changed. By default they are refused, since the job would replace the earlier results. */
  allowChanged?: boolean;
  /** A folder for all that the job writes, in place of the paths that it names. */
  into?: string;
}

/** The message names this many files. */
const MOST_NAMED = 10;

/** Writes a job to its `saveJob`, with paths that lead from there. `folder` is that of a sweep. */
export async function saveJob({ saveJob: path, ...job }: Job, { inputs }: Provenance, folder?: string): Promise<void> {
  const fromFile = (file: string): string => relative(dirname(path!), file).replaceAll(sep, "/") || ".";
  const saved = {
    format: FORMAT,
    version: VERSION,
    folder: folder && fromFile(folder),
    job: withPaths(job, fromFile),
    input: inputs.map(({ file, sha256 }) => ({ file: fromFile(file), sha256 })),
  };
  await writeAtomically(path!, `# A job of nearfar, for \`nearfar run\`.\n${stringify(saved)}`);
}

/**
 * Reads a job that was saved by the option `saveJob`, and checks that its inputs are as they were.
 *
 * @param path The job's file.
 * @param options Whether inputs may have changed, and where the results go.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadJob, runJob } from "nearfar";
 *
 * const first = await runJob({ command: "analyse", samples: "reference.csv", saveJob: "job.toml" });
 * const again = await runJob((await loadJob("job.toml")).job);
 * assert.deepEqual(again.band.results[0].figures, first.band.results[0].figures);
 * ```
 */
export async function loadJob(path: string, options: LoadJobOptions = {}): Promise<SavedJob> {
  const { allowChanged, into, onWarning } = options;
  const saved = checkSavedJob(parseToml(await readInput(path, TYPED_FILE), path, "saved job"), path);
  const fromHere = (file: string): string => isAbsolute(file) ? file : join(dirname(path), file);
  const job = withPaths(saved.job, fromHere, into === undefined ? fromHere : (file) => join(into, basename(file)));

  const recorded = saved.input.map(({ file, sha256 }) => ({ file: fromHere(file), sha256 }));
  const changed = [...await changedOf(recorded, options), ...await newTo(job, recorded)];
  if (changed.length > 0) {
    const named = changed.slice(0, MOST_NAMED).map(({ file, change }) => `${file} (${change})`).join(", ");
    const more = changed.length > MOST_NAMED ? ` and ${changed.length - MOST_NAMED} more` : "";
    const problem = `These inputs are not as they were when the job was saved: ${named}${more}.`;
    const remedy = "Put them back, or give the option `allowChanged`. The option `into` keeps the earlier results.";
    if (!allowChanged) throw new InputError(problem, { file: path, remedy });
    onWarning?.(`${path}: ${problem}`);
  }

  if (saved.version !== VERSION) {
    onWarning?.(`${path} was saved by nearfar ${saved.version}, and this is ${VERSION}. The numbers may differ.`);
  }
  return { job, folder: saved.folder && (into ?? fromHere(saved.folder)), changed };
}

async function changedOf(recorded: InputFile[], { signal }: RunOptions): Promise<ChangedInput[]> {
  const changed: ChangedInput[] = [];
  for (const { file, sha256 } of recorded) {
    signal?.throwIfAborted();
    // A pipe or a device is not the file that was read, and might never end.
    const isThere = await Deno.stat(file).then(({ isFile }) => isFile, () => false);
    const now = isThere && await sha256Of(file).catch((cause) => Promise.reject(explain(cause, file, "read")));
    if (now !== sha256) changed.push({ file, change: isThere ? "changed" : "missing" });
  }
  return changed;
}

/** A folder may have gained a file like its others, and the job may have been edited to name another. */
async function newTo(job: Job, recorded: InputFile[]): Promise<ChangedInput[]> {
  const known = new Set(recorded.map(({ file }) => resolve(file)));
  const extension = (file: string): string => extname(file).toLowerCase();
  const files: string[] = [];

  for (const path of filesOf(job).inputs) {
    const kinds = new Set(known.values().filter((file) => dirname(file) === resolve(path)).map(extension));
    const entries = kinds.size > 0 ? await Array.fromAsync(Deno.readDir(path)).catch(() => []) : undefined;
    const like = entries?.filter(({ name }) => !name.startsWith(".") && kinds.has(extension(name)));
    files.push(...like?.map(({ name }) => join(path, name)).sort() ?? [path]);
  }
  return [...new Set(files)].filter((file) => !known.has(resolve(file))).map((file) => ({ file, change: "new" }));
}
