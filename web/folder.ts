import { basename, isAbsolute, join, relative, sep } from "node:path";
import { z } from "zod";
import type { Listing, Summary, Verdict } from "./content.ts";
import { isCutOff, opensAsReport, readEmbedded } from "./document.tsx";

/** How much of each end of a file is read to list it. */
const END_BYTES = 65_536;

/** What is listed in place of a damaged report's own finding. */
export const DAMAGED: Verdict = {
  tone: "bad",
  heading: "Damaged",
  text:
    "The file is cut off or altered, so it cannot be relied on. Copy it again, or repeat the command that wrote it.",
};

const verdictSchema = z.object({ tone: z.enum(["good", "caution", "bad"]), heading: z.string(), text: z.string() });

const summarySchema = z.object({
  kind: z.string(),
  title: z.string(),
  created: z.string(),
  frequency: z.number().optional(),
  lastFrequency: z.number().optional(),
  port: z.string().optional(),
  figures: z.array(
    z.object({ name: z.string(), value: z.string(), detail: z.string().optional(), caveat: z.string().optional() }),
  ),
  verdict: verdictSchema.optional(),
  limits: verdictSchema.optional(),
  hasPattern: z.boolean(),
}) satisfies z.ZodType<Summary>;

/** The reports under a folder. It reads nothing whose real path lies outside, and gives out nothing but reports. */
export class ReportFolder {
  readonly #root: string;
  readonly #summaries = new Map<string, { stamp: string; summary?: Summary }>();

  /** `root` is a real path, with no symbolic link in it. */
  constructor(root: string) {
    this.#root = root;
  }

  /** Newest first. */
  async list(): Promise<Listing[]> {
    const listings: Listing[] = [];
    for await (const path of this.#walk("")) {
      const summary = (await this.#locate(path))?.summary;
      if (summary) listings.push({ path, summary });
    }
    return listings.sort((a, b) => b.summary.created.localeCompare(a.summary.created) || a.path.localeCompare(b.path));
  }

  /** The report at a path relative to the folder, or undefined if there is none. */
  async read(path: string): Promise<Listing & { html: string } | undefined> {
    const found = await this.#locate(path);
    const html = found && await Deno.readTextFile(found.file).catch(() => undefined);
    return found && html ? { path, summary: found.summary, html } : undefined;
  }

  /** Links to folders are not followed: what they lead to is either outside, or listed under its own name. */
  async *#walk(folder: string): AsyncGenerator<string> {
    // A folder may vanish, or be closed to us.
    for (const entry of await Array.fromAsync(Deno.readDir(join(this.#root, folder))).catch(() => [])) {
      const path = folder ? `${folder}/${entry.name}` : entry.name;
      if (!entry.isDirectory) yield path;
      else if (entry.name !== ".git" && entry.name !== "node_modules") yield* this.#walk(path);
    }
  }

  async #locate(path: string): Promise<{ file: string; summary: Summary } | undefined> {
    if (!/\.html?$/i.test(path)) return undefined;
    try {
      const file = await Deno.realPath(join(this.#root, path)), inside = relative(this.#root, file);
      if (inside.split(sep)[0] === ".." || isAbsolute(inside)) return undefined;
      const { isFile, size, mtime, ino } = await Deno.stat(file), stamp = `${ino} ${size} ${mtime?.getTime()}`;
      if (!isFile) return undefined;
      if (this.#summaries.get(file)?.stamp !== stamp) {
        this.#summaries.set(file, { stamp, summary: await readSummary(file) });
      }
      const { summary } = this.#summaries.get(file)!;
      return summary && { file, summary };
    } catch {
      // Missing, unreadable or a broken link: to a visitor these are all the same.
      return undefined;
    }
  }
}

/** Undefined for a file that is no report. */
async function readSummary(path: string): Promise<Summary | undefined> {
  using file = await Deno.open(path);
  const { size, mtime } = await file.stat();
  async function textFrom(offset: number): Promise<string> {
    await file.seek(offset, Deno.SeekMode.Start);
    const bytes = new Uint8Array(END_BYTES);
    return new TextDecoder().decode(bytes.subarray(0, await file.read(bytes) ?? 0));
  }
  const head = await textFrom(0);
  if (!opensAsReport(head)) return undefined;
  const summary = summarySchema.safeParse(readEmbedded(head, "summary")).data;
  if (summary && !isCutOff(await textFrom(Math.max(0, size - END_BYTES)))) return summary;
  const { kind = "Report", title = basename(path), created = (mtime ?? new Date()).toISOString() } = summary ?? {};
  return { kind, title, created, figures: [], verdict: DAMAGED, hasPattern: false };
}
