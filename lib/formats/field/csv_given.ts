/** Columns that are already numbers, read as a table of text would be. */
import type { RowOptions, Rows } from "../text_table.ts";

/** A column under the name that a header would give it. */
export interface NamedColumn {
  name: string;
  values: Float64Array;
  /** With them, the `values` are indices among these names. */
  labels?: string[];
}

/** What is needed of a table to read it. */
export interface RowSource {
  names: string[];
  /** Of the header; 0 if there is none. */
  line: number;
  preamble: number;
  read(wanted: number[], options: RowOptions): Rows;
}

/** Its rows are numbered from 1. */
export function sourceOf(columns: NamedColumn[]): RowSource {
  return {
    names: columns.map(({ name }) => name),
    line: 0,
    preamble: 0,
    read(wanted, { labels = [] }) {
      for (const [index, list] of labels) {
        for (const value of columns[index].values) list.push(columns[index].labels?.[value] ?? String(value));
      }
      const lines = columns[0].values.map((_, row) => row + 1);
      return { columns: wanted.map((index) => columns[index].values), lines, remarks: [], unterminated: false };
    },
  };
}
