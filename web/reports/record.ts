/** What a report was made from: the options, and each input with its checksum. */

import { createHash } from "node:crypto";
import { dirname, extname } from "node:path";
import { count } from "../../lib/common/count.ts";
import type { InputFile } from "../../lib/common/provenance.ts";
import type { Cell, PlainBlock } from "../content.ts";

/** More files of one kind in one folder are given together. */
const MOST_ALIKE = 24;

const TOGETHER = "The checksum of many files is that of their own checksums, sorted, one a line: " +
  "sha256sum * | cut -c1-64 | sort | sha256sum. On a screen, the list of each follows.";

/** Nothing if no file was read. A folder's files are one row, and their list is not printed. */
export function checksumTables(inputs: InputFile[]): PlainBlock[] {
  const groups = [...Map.groupBy(inputs, ({ file }) => `${dirname(file)} ${extname(file)}`).values()];
  const listed = groups.filter(({ length }) => length > MOST_ALIKE).flat();
  const rows = groups.flatMap((files) => files.length > MOST_ALIKE ? [together(files)] : files);

  const tableOf = (title: string, files: InputFile[], more: object): PlainBlock[] => {
    const cells = files.map(({ file, sha256 }): Cell[] => [file, { text: sha256, code: true }]);
    const table = { title, header: ["File", "SHA-256"], rows: cells, wide: true, ...more };
    return files.length > 0 ? [{ type: "table", table }] : [];
  };
  return [
    ...tableOf("Files read", rows, { note: listed.length > 0 ? TOGETHER : undefined }),
    ...tableOf("Each of those files", listed, { unprinted: true }),
  ];
}

function together(files: InputFile[]): InputFile {
  const lines = files.map(({ sha256 }) => `${sha256}\n`).sort();
  return {
    file: `${count(files.length)} files, ${files[0].file} to ${files.at(-1)!.file}`,
    sha256: createHash("sha256").update(lines.join("")).digest("hex"),
  };
}
