import { InputError } from "../../common/errors.ts";
import type { Field } from "../../pattern/field.ts";
import { radiatedPower } from "../../pattern/directivity.ts";
import { quote } from "../text.ts";
import { NumberList, NumberReader } from "../text_numbers.ts";
import { checkReadings, type FieldFile, type FieldFormat } from "./format.ts";
import { sphericalSet } from "./sphere_sets.ts";
import { startsAtZero, type Tabulated, tabulateFar, warnOfRepeats, withSeam } from "./tabulate.ts";
import { type FieldWriter, scientific, withoutReadings } from "./writer.ts";

const GLOBAL_FRAME = { Position: [0, 0, 0], zAxis: [0, 0, 1], xAxis: [1, 0, 0] };

/** CST's far-field source: a frame, the powers and frequencies, and then a grid for each frequency. */
export const cstSource: FieldFormat = {
  name: "CST .ffs",
  matches: (opening) =>
    opening.some((line) => line.startsWith("// CST Farfield Source")) ||
    (opening.includes("Farfield") && opening.some((line) => line.startsWith("//"))),
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file, /^\s*\/\//), notes = new Set<string>();
  reader.numbers("the version", 1);
  const type = reader.text("the data type");
  if (type.toLowerCase() !== "farfield") {
    throw reader.refuse(
      `The data type is ${quote(type)}.`,
      "Export a far-field source of version 3, without multipoles.",
    );
  }
  const count = reader.count(reader.numbers("the number of frequencies", 1)[0], "The number of frequencies");
  for (const [name, usual] of Object.entries(GLOBAL_FRAME)) {
    if (reader.numbers(`the source's ${name}`, 3).every((x, axis) => Math.abs(x - usual[axis]) < 1e-9)) continue;
    notes.add("The source has a position or axes of its own. The pattern stays in that frame, not the global one.");
  }
  const frequencies: (number | undefined)[] = [];
  while (frequencies.length < count) {
    for (const power of ["radiated", "accepted", "stimulated"]) reader.numbers(`the ${power} power`, 1);
    const [frequency] = reader.numbers("a frequency", 1);
    frequencies.push(frequency > 0 ? frequency : undefined);
  }
  let readings = 0;
  const sets = frequencies.map((frequency) => {
    const [phis, thetas] = reader.numbers("the numbers of φ and θ", 2).map((n) => reader.count(n, "A grid's size"));
    checkReadings(readings += 2 * phis * thetas, file, reader.line);
    const angles = new NumberList(), values = new NumberList();
    for (let i = 0; i < phis * thetas; i++) {
      const row = reader.numbers("a row of the field", 6);
      angles.append([row[1], row[0]]);
      values.append(row, 2);
    }
    return sphericalSet({ frequency, angles: angles.array, values: values.array, radius: "far" });
  });
  reader.expectEnd();
  return { sets, notes: [...notes] };
}

/** A far field in volts, θ fastest and φ = 360° repeated. All three powers are the radiated one. */
export const ffsWriter: FieldWriter = {
  statesPower: true,
  check: (points, file) => void closedTable(withoutReadings(points), file),
  *lines(fields, file, { onWarning }) {
    const tables = fields.map((field) => closedTable(field, file));
    for (const table of tables) warnOfRepeats(table, file, { onWarning });
    if (fields[0].frequency === undefined) {
      onWarning?.(`${file}: The frequency is not known, and CST needs it. Give it with the option \`frequency\`.`);
    }
    if (tables.some(({ wholeSphere }) => !wholeSphere)) {
      const powers = fields[0].power === undefined ? " The powers are of that part." : "";
      onWarning?.(`${file}: CST expects a whole sphere, and the points are part of one.${powers}`);
    }
    yield* ["// CST Farfield Source File", "", "// Version:", "3.0", "", "// Data Type", "Farfield", ""];
    yield* ["// #Frequencies", String(fields.length), ""];
    for (const [name, vector] of Object.entries(GLOBAL_FRAME)) yield* [`// ${name}`, vector.join(" "), ""];
    yield "// Radiated/Accepted/Stimulated Power , Frequency";
    for (const { field } of tables) {
      const power = field.power ?? radiatedPower(field);
      yield* [...[power, power, power, field.frequency ?? 0].map((x) => scientific(x).trim()), ""];
    }
    for (const { thetas, phis, at } of tables) {
      yield* ["", "// >> Total #phi samples, total #theta samples", `${phis.length} ${thetas.length}`, ""];
      yield "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):";
      for (const [column, phi] of phis.entries()) {
        for (const [row, theta] of thetas.entries()) yield scientific(phi, theta, ...at(row, column));
      }
    }
  },
};

function closedTable(field: Field, file: string): Tabulated {
  const table = tabulateFar(field, file);
  if (startsAtZero(table)) return withSeam(table);
  throw new InputError("CST needs φ to run from 0 to 360° in even steps, and these points do not.", {
    file,
    remedy: "Convert a whole sphere to a grid of another step, or write .ffd, .ffe or CSV.",
  });
}
