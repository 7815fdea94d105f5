/** Runs users' scripts, which import the package by its name, against this checkout. */
import { pathToFileURL } from "node:url";
import type { Folder } from "./cli.ts";

/** A fenced block of Markdown. */
export interface Block {
  language: string;
  marks: string;
  code: string;
}

export function blocksOf(text: string): Block[] {
  return [...text.matchAll(/^ *```(\w*)(.*)\n([^]*?)^ *```$/gm)].map(([, language, marks, code]) => ({
    language,
    marks,
    code,
  }));
}

/** A script with the package's names pointed at this checkout. */
export function linked(code: string): string {
  return code.replaceAll(`"nearfar"`, `"${import.meta.resolve("../../mod.ts")}"`)
    .replaceAll(`"nearfar/report"`, `"${import.meta.resolve("../../web/mod.ts")}"`);
}

/** Runs a script in the folder and gives its exports. It runs in this process, so the library is loaded only once. */
export async function runScript(folder: Folder, code: string): Promise<Record<string, unknown>> {
  const name = `script-${crypto.randomUUID()}.ts`, home = Deno.cwd();
  folder.write(name, linked(code));
  Deno.chdir(folder.path);
  try {
    return await import(pathToFileURL(folder.file(name)).href);
  } finally {
    Deno.chdir(home);
  }
}
