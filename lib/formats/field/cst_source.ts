import { InputError } from "../../common/errors.ts";
import { cross, vectorAt } from "../../common/vector.ts";
import type { Field } from "../../pattern/field.ts";
import { radiatedPower } from "../../pattern/directivity.ts";
import { openingLines, quote } from "../text.ts";
import { EXPORT_AGAIN, NumberList, NumberReader } from "../text_numbers.ts";
import { checkReadings, type FieldFile, type FieldFormat, type FieldSet } from "./format.ts";
import { frameOf, inGlobalFrame } from "./own_frame.ts";
import { portLabel, splitPortLabel } from "./port_label.ts";
import { sphericalSet } from "./sphere_sets.ts";
import { startsAtZero, type Tabulated, tabulateFar, warnOfRepeats, withSeam } from "./tabulate.ts";
import { type FieldWriter, provenanceLine, scientific, withoutReadings } from "./writer.ts";

/** CST works out a power that is given as this. */
const UNKNOWN_POWER = -1;

const GLOBAL_FRAME = { Position: [0, 0, 0], zAxis: [0, 0, 1], xAxis: [1, 0, 0] };

/** CST's far-field source: a frame, the powers and frequencies, and then a grid for each frequency. */
export const cstSource: FieldFormat = {
  name: "CST .ffs",
  matches: (opening) =>
    opening.some((line) => line.startsWith("// CST Farfield Source")) ||
    (opening.includes("Farfield") && opening.some((line) => line.startsWith("//"))),
  fixesTime: true,
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file, /^\s*\/\//);
  reader.numbers("the version", 1);
  const type = reader.text("the data type");
  if (type.toLowerCase() !== "farfield") {
    throw reader.refuse(
      `The data type is ${quote(type)}.`,
      "Export a far-field source of version 3, without multipoles.",
    );
  }
  const count = reader.count(reader.numbers("the number of frequencies", 1)[0], "The number of frequencies");
  const [origin, z, x] = Object.keys(GLOBAL_FRAME).map((name) =>
    vectorAt(Float64Array.from(reader.numbers(`the source's ${name}`, 3)), 0)
  );
  const frame = frameOf(origin, x, cross(z, x));
  if (!frame) throw reader.refuse("The source's axes do not make a frame.", EXPORT_AGAIN);

  const port = openingLines(bytes, reader.line + 3).map((line) => splitPortLabel(line).port).find(Boolean);
  const labels: Pick<FieldSet, "frequency" | "port" | "powers">[] = [];
  while (labels.length < count) {
    const [radiated, accepted, stimulated, frequency] = [
      "the radiated power",
      "the accepted power",
      "the stimulated power",
      "a frequency",
    ]
      .map((what) => reader.numbers(what, 1)[0]);
    labels.push({ frequency: frequency > 0 ? frequency : undefined, port, powers: { radiated, accepted, stimulated } });
  }

  let readings = 0;
  const sets = labels.map((label) => {
    const [phis, thetas] = reader.numbers("the numbers of φ and θ", 2).map((n) => reader.count(n, "A grid's size"));
    checkReadings(readings += 2 * phis * thetas, file, reader.line);
    const angles = new NumberList(), values = new NumberList();
    for (let i = 0; i < phis * thetas; i++) {
      const row = reader.numbers("a row of the field", 6);
      angles.append([row[1], row[0]]);
      values.append(row, 2);
    }
    const set = sphericalSet({ angles: angles.array, values: values.array, radius: "far" });
    return inGlobalFrame({ ...set, ...label }, frame);
  });
  reader.expectEnd();
  return { sets, notes: [] };
}

/** A far field in volts, θ fastest and φ = 360° repeated. A power that is not known is the one before it. */
export const ffsWriter: FieldWriter = {
  statesPower: true,
  namesPorts: "one",
  check: (points, file) => void closedTable(withoutReadings(points), file),
  *lines(fields, file, { onWarning }) {
    const tables = fields.map((field) => closedTable(field, file));
    for (const table of tables) warnOfRepeats(table, file, { onWarning });
    if (fields[0].frequency === undefined) {
      onWarning?.(`${file}: The frequency is not known, and CST needs it. Give it with the option \`frequency\`.`);
    }
    if (tables.some(({ wholeSphere }) => !wholeSphere)) {
      onWarning?.(`${file}: CST expects a whole sphere, and the points are part of one.`);
    }
    // Some readers count lines, so the record takes the place of a blank one.
    const record = provenanceLine();
    yield* [
      "// CST Farfield Source File",
      record ? `// ${record}` : "",
      "// Version:",
      "3.0",
      "",
      "// Data Type",
      "Farfield",
      "",
    ];
    yield* ["// #Frequencies", String(fields.length), ""];
    for (const [name, vector] of Object.entries(GLOBAL_FRAME)) yield* [`// ${name}`, vector.join(" "), ""];
    yield `// Radiated/Accepted/Stimulated Power , Frequency${portLabel(fields[0].port)}`;
    for (const [i, { field, wholeSphere }] of tables.entries()) {
      const { powers = {}, power, frequency = 0 } = fields[i];
      const radiated = powers.radiated ?? power ?? (wholeSphere ? radiatedPower(field) : UNKNOWN_POWER);
      const { accepted = radiated, stimulated = accepted } = powers;
      yield* [...[radiated, accepted, stimulated, frequency].map((x) => scientific(x).trim()), ""];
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
