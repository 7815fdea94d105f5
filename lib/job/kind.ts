import { hasMagic } from "../basis/container.ts";
import { BASIS } from "../basis/stored.ts";
import { SOURCE } from "../basis/source_file.ts";
import { readHead, readInput } from "../common/files.ts";
import { arrayFormatOf } from "../formats/arrays/kind.ts";
import { isCase } from "../formats/case.ts";
import { isWrittenBand } from "../formats/field/csv_index.ts";
import { MOST_BYTES } from "../formats/field/format.ts";
import { isFolder } from "../formats/field/layout.ts";
import { isMesh } from "../formats/mesh/read.ts";

/** What a file holds, by its content. Whatever is not recognised counts as a field, whose reader then explains. */
export async function kindOf(path: string): Promise<"basis" | "source" | "case" | "mesh" | "field"> {
  if (await isFolder(path)) return "field";
  const head = await readHead(path);
  if (hasMagic(BASIS, head)) return "basis";
  if (hasMagic(SOURCE, head)) return "source";
  // A file named as one of those is read as one even if its start is damaged, so that the error says so.
  if (/\.basis$/i.test(path)) return "basis";
  if (/\.source$/i.test(path)) return "source";
  if (arrayFormatOf(head)) return "field";
  // These are never read whole: the reader of fields indexes the one, and refuses the other.
  if (isWrittenBand(head) || (await Deno.stat(path)).size > MOST_BYTES) return "field";
  if (isCase(head, path)) return "case";
  // Only its length tells a binary STL file.
  return isMesh(await readInput(path), path) ? "mesh" : "field";
}
