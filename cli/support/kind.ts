import { isBasisFile } from "../../lib/basis/file.ts";
import { readHead, readInput } from "../../lib/common/files.ts";
import { isCase } from "../../lib/formats/case.ts";
import { isWrittenBand } from "../../lib/formats/field/csv_index.ts";
import { MOST_BYTES } from "../../lib/formats/field/format.ts";
import { isMesh } from "../../lib/formats/mesh/read.ts";

/** What a file holds, by its content. Whatever is not recognised counts as a field, whose reader then explains. */
export async function kindOf(path: string): Promise<"basis" | "case" | "mesh" | "field"> {
  const head = await readHead(path);
  // A file named as a basis is read as one even if its start is damaged, so that the error says so.
  if (isBasisFile(head) || path.toLowerCase().endsWith(".basis")) return "basis";
  // These are never read whole: the reader of fields indexes the one, and refuses the other.
  if (isWrittenBand(head) || (await Deno.stat(path)).size > MOST_BYTES) return "field";
  if (isCase(head, path)) return "case";
  // Only its length tells a binary STL file.
  return isMesh(await readInput(path), path) ? "mesh" : "field";
}
