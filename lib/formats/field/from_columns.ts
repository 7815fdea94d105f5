/** Columns that came from a folder or from arrays are read as a table's, so that both mean the same. */
import { InputError } from "../../common/errors.ts";
import type { Entries } from "../arrays/array.ts";
import { type NamedColumn, parseColumns, type ParsedTable } from "./csv.ts";
import { identifyColumn } from "./csv_columns.ts";
import type { FieldSet } from "./format.ts";
import type { FileLayout } from "./layout.ts";

/** How to parse a file or a folder. */
export interface OpenOptions extends FileLayout {
  /** Whether to leave the readings unread. */
  pointsOnly?: boolean;
}

interface ColumnOptions extends OpenOptions {
  /** For columns that make no table, in place of what would mend a header. */
  remedy: string;
  /** The antenna's own reflection coefficient, for each row. */
  reflection?: Entries;
}

/** Analysers write zero, or −200 dB, for what they did not measure. */
export const NOT_MEASURED = 1e-9;

export function tableOf(columns: NamedColumn[], file: string, options: ColumnOptions): ParsedTable {
  const { pointsOnly, remedy, reflection } = options;
  const withoutLines = <Result>(work: () => Result, own?: string): Result => {
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      throw new InputError(asEntries(cause.problem), { file, remedy: own ?? cause.remedy, cause });
    }
  };

  const table = withoutLines(() => parseColumns(columns, file, { pointsOnly }), remedy);
  const reflectionOf = reflection && meanReflections(columns, reflection);
  const sets = table.sets.map((set): FieldSet => {
    const own = reflectionOf?.(set) ?? 0;
    return {
      ...set,
      field: (interpretation) => ({
        ...withoutLines(() => set.field(interpretation)),
        ...own > NOT_MEASURED && { reflection: own },
      }),
    };
  });
  return { ...table, sets, notes: table.notes.map(asEntries) };
}

/** A table's message, for rows that are no lines of a file. */
function asEntries(message: string): string {
  return message.replace(/\bline (\d+)/g, "entry $1").replace("The header has no column for", "Nothing gives");
}

/** For a set, the magnitude of the mean over its rows, in which the room's share of a reflection partly cancels. */
function meanReflections(columns: NamedColumn[], { re, im }: Entries): (set: FieldSet) => number | undefined {
  const [frequency, port] = ["frequency", "port"].map((key) =>
    columns.find(({ name }) => identifyColumn(name)?.key === key)
  );
  const unit = frequency ? identifyColumn(frequency.name)!.factor! : 0;

  const sums = new Map<number, Map<string | undefined, [re: number, im: number, count: number]>>();
  re.forEach((part, row) => {
    if (Number.isNaN(part + im![row])) return;
    const name = port && (port.labels?.[port.values[row]] ?? String(port.values[row]));
    const sum = sums.getOrInsertComputed(Math.round(unit * (frequency?.values[row] ?? 0)), () => new Map())
      .getOrInsertComputed(name, () => [0, 0, 0]);
    sum[0] += part;
    sum[1] += im![row];
    sum[2]++;
  });

  return (set) => {
    const sum = sums.get(Math.round(set.frequency ?? 0))?.get(port && set.port);
    return sum && Math.hypot(sum[0], sum[1]) / sum[2];
  };
}
