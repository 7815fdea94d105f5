/** HFSS's export of a plot, with a column for each trace: `dB(GainTotal) [] - Freq='2.4GHz' Phi='90deg'`. */
import { InputError } from "../../common/errors.ts";
import { openingLines, quote } from "../text.ts";
import { Table } from "../text_table.ts";
import { headerScore } from "./csv_choose.ts";
import type { NamedColumn } from "./csv_given.ts";

const TRACE = /^(.*?) - ((?:\$?\w+='[^']*' ?)+)$/;

/** The same table with a row for each point of each trace, and their settings as columns. Nothing for any other. */
export function tracesAsRows(bytes: Uint8Array, file: string): NamedColumn[] | undefined {
  if (!openingLines(bytes, 10).some((line) => line.includes("='"))) return undefined;
  const stem = (name: string): string => TRACE.exec(name)?.[1] ?? name;
  const table = Table.open(
    bytes,
    file,
    (names) => names.some((name) => TRACE.test(name)) ? headerScore(names.map(stem)) : 0,
  );
  if (!table) return undefined;

  const { columns, lines } = table.read([...table.names.keys()]);
  const all = table.names.map((name, i) => ({ name: stem(name), values: columns[i], settings: TRACE.exec(name)?.[2] }));
  const shared = all.filter(({ settings }) => !settings);
  const traces = [...Map.groupBy(all.filter(({ settings }) => settings), ({ settings }) => settings!)].map((
    [settings, own],
  ) => [
    ...shared,
    ...[...settings.matchAll(/(\$?\w+)='([-+\d.e]*)([^']*)'/g)].map(([, name, number, unit]) => (
      { name: `${name} [${unit}]`, values: lines.map(() => Number(number || NaN)) }
    )),
    ...own,
  ]);

  return traces[0].map(({ name }, column) => {
    const values = new Float64Array(traces.length * lines.length);
    traces.forEach((trace, i) => {
      if (trace.length !== traces[0].length || trace[column].name !== name) {
        throw new InputError(`Not every trace has ${quote(name)}, or some have more.`, {
          file,
          line: table.line,
          remedy: "Export the same quantities, in the same units, for each.",
        });
      }
      values.set(trace[column].values, i * lines.length);
    });
    return { name, values };
  });
}
