/** Parsers for `--columns` and `--grid`. */
import { checkLayout, type GridAxis } from "../../lib/formats/field/csv_layout.ts";
import { parseNumber } from "../../lib/formats/text.ts";
import { badValue } from "./values.ts";

/** Names with commas between them. */
export function columnNames(text: string): string[] {
  const columns = text.split(",").map((name) => name.trim());
  checkLayout({ columns });
  return columns;
}

/** `name=first:last:step` or `name=value`, with commas between them. */
export function gridAxes(text: string): GridAxis[] {
  const grid = text.split(",").map((axis) => {
    const [name, range = "", ...rest] = axis.split("=");
    const numbers = range.split(":").map(parseNumber);
    if (rest.length || ![1, 3].includes(numbers.length) || numbers.some(Number.isNaN)) {
      throw badValue(axis, "name=first:last:step or name=value, such as theta=0:180:5 or z_mm=50");
    }
    const [from, to, step] = numbers;
    return { name: name.trim(), from, to, step };
  });
  checkLayout({ grid });
  return grid;
}
