/** Rows at one point, frequency and port are repeated readings, unless another column tells them apart. */
import { quote, quoteAll } from "../text.ts";
import { interleave } from "./csv_sets.ts";
import type { FieldTable } from "./csv_table.ts";
import { firstAlike } from "./positions.ts";

/**
 * The table's ports. A column of no known meaning, each of whose values covers most of the points, is a swept parameter
 * or names an antenna: it becomes part of the port's name. Whatever else differs between repeats is noted.
 */
export function portsAndParameters(table: FieldTable): FieldTable["ports"] {
  const { coordinates, ports, extras, lines, interruption, notes } = table;
  if (!extras.size && interruption === undefined) return ports;
  const columns = [...coordinates].filter(([key]) => key !== "time").map(([, values]) => values);
  if (ports) columns.push(ports.indexOf);
  const first = firstAlike(interleave([...lines.keys()], columns), columns.length);
  const points = first.reduce((count, earlier, row) => count + Number(earlier === row), 0);
  if (points === lines.length) return ports;

  const differing = [...extras].filter(([, { overflowed, indexOf }]) =>
    overflowed || first.some((earlier, row) => indexOf[earlier] !== indexOf[row])
  );
  const parameters = differing.filter(([, { overflowed, names, indexOf }]) => {
    const rows = new Uint32Array(names.length);
    for (const index of indexOf) rows[index]++;
    return !overflowed && rows.every((count) => 2 * count > points);
  }).map(([name, { names, indexOf }]) => ({ name, names: names.map((value) => `${name} = ${value}`), indexOf }));

  if (!parameters.length) {
    const repeats = `${
      lines.length - points
    } row(s) repeat a point, and are taken as more readings of the same antenna`;
    const remedy = "If they are not, tell them apart by a column `port`.";
    const names = differing.map(([name]) => name);
    if (names.length) notes.add(`${repeats}, whatever ${quoteAll(names)} may say. ${remedy}`);
    else if (interruption && 2 * points <= lines.length) {
      notes.add(`${repeats}, whatever line ${interruption} may say. ${remedy}`);
    }
    return ports;
  }

  const parts = [...ports ? [ports] : [], ...parameters], indices = new Map<string, number>();
  const indexOf = lines.map((_, row) =>
    indices.getOrInsert(parts.map(({ names, indexOf }) => names[indexOf[row]]).join(", "), indices.size)
  );
  const names = [...indices.keys()];
  notes.add(
    `The rows are told apart by ${quoteAll(parameters.map(({ name }) => name))}, ` +
      `so they are taken as ${names.length} ports, such as ${quote(names[0])}.`,
  );
  return { names, indexOf };
}
