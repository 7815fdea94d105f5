/** What the user says of a file or a folder that does not say all by itself. */
import { readHead } from "../../common/files.ts";
import { arrayFormatOf } from "../arrays/kind.ts";
import type { TableLayout } from "./csv_layout.ts";

/** How to read a table with no header, a folder of Touchstone files, or a file of arrays. */
export interface FileLayout extends TableLayout {
  /** How the files of a folder are named, such as "cut_{theta_deg}deg.s2p". */
  names?: string;
  /** Which of their parameters is the reading; "S21" by default. Several are ports, or as in "etheta=S31,ephi=S41". */
  parameter?: string;
  /** What the arrays of a file hold, such as "ang=theta_deg,f=frequency_ghz,data=s21". */
  arrays?: string;
}

/** The names of its options. */
export const LAYOUT = ["columns", "grid", "names", "parameter", "arrays"] as const;

/** Those options alone. */
export function layoutOf({ columns, grid, names, parameter, arrays }: FileLayout): FileLayout {
  return { columns, grid, names, parameter, arrays };
}

/** Those that suit a second input, such as a reference, which need not be of the same kind as the first. */
export async function layoutFor(path: string, layout: FileLayout): Promise<FileLayout> {
  const { columns, grid, names, parameter, arrays } = layout;
  if (await isFolder(path)) return { names, parameter, grid };
  if (arrayFormatOf(await readHead(path))) return arrays ? { arrays, columns, grid } : {};
  return names === undefined && arrays === undefined ? { columns, grid } : { columns, grid: columns && grid };
}

/** False for a path that leads nowhere, whose reader then explains. */
export function isFolder(path: string): Promise<boolean> {
  return Deno.stat(path).then(({ isDirectory }) => isDirectory, () => false);
}
