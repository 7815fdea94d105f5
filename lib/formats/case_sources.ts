/** The `[[source]]` tables of a case: dipoles, and measured antennas. */
import { basename, extname } from "node:path";
import { loadSource } from "../basis/source_file.ts";
import { DEGREE } from "../common/constants.ts";
import { type Complex, norm, unit, vectorAt } from "../common/vector.ts";
import type { Antenna, AntennaSpec } from "../geometry/antenna.ts";
import type { Dipole } from "../geometry/model.ts";
import type { SourceTable } from "./case_schema.ts";
import type { Path, Values } from "./case_values.ts";
import { portsOf } from "./field/choose.ts";
import { quote, quoteAll } from "./text.ts";

const DIPOLE_KEYS = ["kind", "position", "moment"] as const;
const ANTENNA_KEYS = ["name", "port", "rotation", "offset"] as const;

/** Reads the tables, and the files that they name. */
export async function readSources(
  tables: SourceTable[],
  values: Values,
): Promise<{ sources: Dipole[]; antennas: AntennaSpec[] }> {
  const sources: Dipole[] = [], antennas: AntennaSpec[] = [];
  for (const [i, table] of tables.entries()) {
    const at = ["source", i];
    checkKeys(table, at, values);
    if (table.file === undefined) sources.push(readDipole(table, at, values));
    else antennas.push(await readAntenna(table, at, values));
  }
  const isShared = (name: string): boolean => antennas.filter((other) => other.name === name).length > 1;
  return {
    sources,
    antennas: antennas.map((each, i) => isShared(each.name) ? { ...each, name: `${each.name} ${i + 1}` } : each),
  };
}

function checkKeys(table: SourceTable, at: Path, values: Values): void {
  const isMeasured = table.file !== undefined;
  const remedy = "Give a dipole its `kind`, `position` and `moment`. Give a measured antenna its `file`, and move it " +
    "with `rotation` and `offset`.";
  const stray = (isMeasured ? DIPOLE_KEYS : ANTENNA_KEYS).find((key) => table[key] !== undefined);
  if (stray) {
    const problem = `\`${stray}\` does not apply to a source ${isMeasured ? "with" : "without"} a \`file\`.`;
    throw values.refuse([...at, stray], problem, remedy);
  }
  const missing = isMeasured ? undefined : DIPOLE_KEYS.find((key) => table[key] === undefined);
  if (missing) throw values.refuse(at, `\`${missing}\` in [source] is missing.`, remedy);
}

function phasor(size: number, { phase = 0 }: SourceTable, at: Path, values: Values): Complex {
  const radians = DEGREE * values.angle([...at, "phase"], phase);
  return [size * Math.cos(radians), size * Math.sin(radians)];
}

function readDipole(table: SourceTable, at: Path, values: Values): Dipole {
  const moment = vectorAt(table.moment!, 0), size = norm(moment);
  if (size === 0) {
    throw values.refuse([...at, "moment"], "`moment` is zero.", "Give the source a moment, such as [0, 0, 1e-3].");
  }
  return {
    kind: table.kind!,
    position: values.point([...at, "position"], table.position!),
    direction: unit(moment),
    amplitude: phasor(size, table, at, values),
  };
}

async function readAntenna(table: SourceTable, at: Path, values: Values): Promise<AntennaSpec> {
  const file = await values.locate([...at, "file"], table.file!);
  const band = ofPort(await loadSource(file), table.port, at, values), turn = phasor(1, table, at, values);
  for (const { currents } of band) currents.scale(turn);
  const name = table.name ?? [basename(file, extname(file)), table.port].filter(Boolean).join(" ");
  return { name, band, ...values.motion(at, table), line: values.document.lineOf(at) };
}

function ofPort(all: Antenna[], port: string | undefined, at: Path, values: Values): Antenna[] {
  const ports = portsOf(all);
  if (port === undefined) {
    if (ports.length < 2) return all;
    throw values.refuse(at, `The source has the ports ${quoteAll(ports)}.`, `Choose one: port = ${quote(ports[0])}.`);
  }
  if (ports.includes(port)) return all.filter((antenna) => antenna.port === port);
  const remedy = ports.length > 0 ? `Choose from ${quoteAll(ports)}.` : "It names none, so leave `port` out.";
  throw values.refuse([...at, "port"], `The source has no port ${quote(port)}.`, remedy);
}
