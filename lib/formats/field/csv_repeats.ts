/** What a table's columns of names say about its rows. */
import { quote, quoteAll } from "../text.ts";
import { type FieldTable, interleave, placeKeys } from "./csv_table.ts";
import { firstAlike } from "./positions.ts";

/** Notes ports that may be one name typed in two ways. */
export function noteAlikePorts({ ports, notes }: FieldTable): void {
  const plain = (name: string): string => name.normalize("NFKC").toLowerCase().replace(/[\s_]|\.$/g, "");
  for (const alike of Map.groupBy(ports?.names ?? [], plain).values()) {
    if (alike.length > 1) {
      notes.add(`${quoteAll(alike)} are taken as different ports. If they are one, spell them alike.`);
    }
  }
}

/**
 * The table's ports. A column of no known meaning, each of whose values covers most of the points, is a swept parameter
 * or names an antenna: it becomes part of the port's name. It then leaves the `extras`. Whatever else differs between
 * repeats is noted.
 */
export function portsAndParameters(table: FieldTable): FieldTable["ports"] {
  const { coordinates, ports, extras, lines, interruption, notes } = table;
  if (!extras.size && interruption === undefined) return ports;
  const columns = placeKeys(coordinates).map((key) => coordinates.get(key)!);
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
    const repeated = lines.length - points;
    const repeats = `${repeated} row(s) repeat a point, and are taken as more readings of the same antenna`;
    const remedy = "If they are not, tell them apart by a column `port`.";
    const names = differing.map(([name]) => name);
    if (names.length) notes.add(`${repeats}, whatever ${quoteAll(names)} may say. ${remedy}`);
    else if (interruption && 2 * points <= lines.length) {
      notes.add(`${repeats}, whatever line ${interruption} may say. ${remedy}`);
    }
    return ports;
  }

  for (const { name } of parameters) [extras, table.weighty].forEach((names) => names.delete(name));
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

/** Names the columns that say something and are not used. One that is constant, or counts the rows, says nothing. */
export function noteUnused({ extras, weighty, readings, lines, notes }: FieldTable): void {
  const telling = [...extras].filter(([, { names, overflowed }]) => {
    if (names.length === 1) return !readings.size && names[0] !== "";
    const distinct = overflowed || names.length === lines.length;
    return !(readings.size && distinct && names.every((name, row) => Number(name) - Number(names[0]) === row));
  });
  const names = new Set([...weighty, ...telling.map(([name]) => name)]);
  if (names.size) notes.add(`These columns are not used: ${quoteAll([...names])}.`);
}
