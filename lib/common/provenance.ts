/**
 * What a result was made from. Every reader notes its file here, and every writer looks here, so that no file can be
 * left out of the record by a call in between.
 */
import { AsyncLocalStorage } from "node:async_hooks";
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { basename, isAbsolute } from "node:path";
import { VERSION } from "./version.ts";

/** A file that was read. */
export interface InputFile {
  /** Its path, as it was given. */
  file: string;
  /** Of its bytes, in hexadecimal, as `sha256sum` prints it. */
  sha256: string;
}

/** The record that goes with a result. */
export interface Provenance {
  /** Of nearfar. */
  version: string;
  /** Such as "reconstruct". */
  command?: string;
  /** Those that were given, under the names and in the units of a job's settings. */
  options: Record<string, unknown>;
  /** Each file once, in the order in which they were first read. */
  inputs: InputFile[];
}

interface Trace extends Omit<Provenance, "inputs"> {
  digests: Map<string, string>;
  /** Its inputs were given, and what it reads is not noted. */
  isClosed: boolean;
  outer?: Trace;
}

const traces = new AsyncLocalStorage<Trace>();

/**
 * Keeps a record of some work, which goes into each report and each field that the work writes. `runJob` does this by
 * itself.
 *
 * @param about What the record says beside the files that are read. Any `inputs` stand in place of those files.
 * @param work It is given a function that returns the record so far.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readField, traced } from "nearfar";
 *
 * const { inputs } = await traced({ command: "my script" }, async (record) => {
 *   await readField("reference.csv");
 *   return record();
 * });
 * assert.deepEqual(inputs.map(({ file }) => file), ["reference.csv"]);
 * ```
 */
export function traced<Result>(
  about: { command?: string; options?: object; inputs?: InputFile[] },
  work: (record: () => Provenance) => Result,
): Result {
  const trace: Trace = {
    version: VERSION,
    command: about.command,
    options: Object.fromEntries(Object.entries(about.options ?? {}).filter(([, value]) => value !== undefined)),
    digests: new Map(about.inputs?.map(({ file, sha256 }) => [file, sha256])),
    isClosed: about.inputs !== undefined,
    outer: traces.getStore(),
  };
  return traces.run(trace, () => work(() => recordOf(trace)));
}

/** Notes the whole of a file that was read. `readInput` does so by itself. */
export function noteInput(file: string, bytes: Uint8Array): void {
  if (traces.getStore()?.isClosed === false) note(file, createHash("sha256").update(bytes).digest("hex"));
}

/** The same for an ordinary file that is too large to hold, or that a library opens. It is read once more for this. */
export async function noteUnheldInput(file: string): Promise<void> {
  if (traces.getStore()?.digests.has(file) === false) note(file, await sha256Of(file));
}

function note(file: string, sha256: string): void {
  for (let trace = traces.getStore(); trace && !trace.isClosed; trace = trace.outer) trace.digests.set(file, sha256);
}

export async function sha256Of(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk);
  return hash.digest("hex");
}

function recordOf({ version, command, options, digests }: Trace): Provenance {
  return { version, command, options, inputs: Array.from(digests, ([file, sha256]) => ({ file, sha256 })) };
}

/**
 * The record so far, for a file that is being written; nothing outside a command, a job or `traced`. Such a file is
 * passed on, so an absolute path is cut down to its last name.
 */
export function currentProvenance(): Provenance | undefined {
  const trace = traces.getStore();
  if (!trace) return undefined;

  const { options, inputs, ...rest } = recordOf(trace);
  const cut = <Value>(path: Value): Value | string =>
    typeof path === "string" && isAbsolute(path) ? basename(path) : path;
  const shared = Object.entries(options).map(([name, value]) => [
    name,
    name === "title" ? value : Array.isArray(value) ? value.map(cut) : cut(value),
  ]);
  return {
    ...rest,
    options: Object.fromEntries(shared),
    inputs: inputs.map(({ file, sha256 }) => ({ file: cut(file), sha256 })),
  };
}

/** That record as comments for a text file, without their mark. Each is one line of printable ASCII. */
export function provenanceLines(): string[] {
  const record = currentProvenance();
  if (!record) return [];
  return [
    `nearfar ${record.version} ${record.command ?? ""}`.trim(),
    `options ${JSON.stringify(record.options)}`,
    ...record.inputs.map(({ file, sha256 }) => `sha256 ${sha256} ${JSON.stringify(file)}`),
  ].map((line) => line.replace(/[^ -~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`));
}
