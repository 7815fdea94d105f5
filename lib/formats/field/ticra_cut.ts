import { InputError } from "../../common/errors.ts";
import { parseNumber } from "../text.ts";
import { EXPORT_AGAIN, holdsNumbers, NumberList, NumberReader, splitNumbers } from "../text_numbers.ts";
import type { Components } from "./components.ts";
import { checkReadings, type FieldFile, type FieldFormat } from "./format.ts";
import { portLabel, splitPortLabel } from "./port_label.ts";
import { sphericalSet } from "./sphere_sets.ts";
import { isEven, tabulate, type Tabulated, warnOfRepeats, withSignedCuts } from "./tabulate.ts";
import { frequencyLabel, statedFrequencies, TICRA_UNIT, ticraComponents, ticraSet } from "./ticra.ts";
import { type FieldWriter, scientific, short, withoutReadings } from "./writer.ts";

/** The cuts of one frequency. */
interface Cuts {
  title: string;
  frequency?: number;
  port?: string;
  /** ICUT and the constant angle of each cut. */
  keys: string[];
  icomp: number;
  ncomp: number;
  components: Components;
  angles: NumberList;
  rows: NumberList;
}

/** TICRA's cuts: a title, `V0 DV N C ICOMP ICUT NCOMP` and N rows, for each cut. NCOMP is 2 if left out. */
export const ticraCut: FieldFormat = {
  name: "TICRA .cut",
  matches(opening) {
    const lines = opening.filter(Boolean);
    return [0, 1].some((at) => {
      const [, , length, , , icut, ncomp] = splitNumbers(lines[at] ?? "");
      if (holdsNumbers(lines[at], 7)) return [2, 3].includes(ncomp) && holdsNumbers(lines[at + 1], 4, 6);
      return holdsNumbers(lines[at], 6) && length >= 1 && [1, 2].includes(icut) && holdsNumbers(lines[at + 1], 4);
    });
  },
  parse,
};

function parse(bytes: Uint8Array, file: string): FieldFile {
  const reader = new NumberReader(bytes, file), all: Cuts[] = [], notes = new Set<string>();
  let readings = 0;
  for (let next; (next = reader.upcoming()) !== undefined;) {
    const isUntitled = holdsNumbers(next, 7, all.at(-1)?.ncomp === 3 ? 7 : 6);
    const { rest: title, port } = splitPortLabel(isUntitled ? "" : reader.next()!);
    if (holdsNumbers(title, 4, 6)) throw reader.refuse("The cut has more rows than its header says.", EXPORT_AGAIN);
    const [first, step, length, constant, icomp, icut, ncomp = 2] = reader.numbers("a cut's header", 6, 7);
    const components = ticraComponents(reader, icomp, ncomp), key = `${icut} ${constant}`;
    if (icut !== 1 && icut !== 2) throw reader.refuse(`ICUT is ${icut}.`, "Export polar or conical cuts.");
    checkReadings(readings += 2 * reader.count(length, "The number of rows"), file, reader.line);

    // Where titles state no frequency, the next one starts when the first cut comes back.
    const [frequency] = statedFrequencies(title);
    let cuts = frequency === undefined
      ? all.at(-1)
      : all.findLast((set) => set.frequency === frequency && set.port === port);
    if (!cuts || cuts.port !== port || cuts.keys[0] === key) {
      cuts = {
        title,
        frequency,
        port,
        keys: [],
        icomp,
        ncomp,
        components,
        angles: new NumberList(),
        rows: new NumberList(),
      };
      all.push(cuts);
    }
    if (icomp !== cuts.icomp || ncomp !== cuts.ncomp) {
      throw reader.refuse("This cut has other components than the one before.", "Export all cuts alike.");
    }
    cuts.keys.push(key);
    for (let i = 0; i < length; i++) {
      cuts.rows.append(reader.numbers("a row of the cut", 2 * ncomp));
      cuts.angles.append(icut === 1 ? [first + i * step, constant] : [constant, first + i * step]);
    }
  }
  const last = all.at(-1)!.keys;
  if (last.length < all[0].keys.length && last.every((key, i) => key === all[0].keys[i])) {
    throw reader.refuse(
      `The file ends after ${last.length} of the last set's ${all[0].keys.length} cuts.`,
      EXPORT_AGAIN,
    );
  }
  if (all[0].ncomp === 3) {
    notes.add(
      "The cuts are taken as spherical. Planar ones have the same header, and their lengths would be misread as angles.",
    );
  }
  const sets = all.map(({ title, frequency, port, ncomp, components, angles, rows }) => {
    const radius = parseNumber(/Radius \[m\]: ([^\s,]+)/.exec(title)?.[1] ?? "");
    const set = ticraSet(
      rows.array,
      ncomp,
      notes,
      (readings) =>
        sphericalSet({ ...readings, frequency, components, angles: angles.array, ...radius > 0 && { radius } }),
    );
    return { ...set, port };
  });
  return { sets, notes: [...notes] };
}

/** Polar cuts of E_θ and E_φ, or conical ones if only φ has even steps. The title holds the frequency and the port. */
export const cutWriter: FieldWriter = {
  unlabelledSets: true,
  namesPorts: "all",
  check: (points, file) => void isPolar(withSignedCuts(tabulate(withoutReadings(points), file)), file),
  *lines(fields, file, { onWarning }) {
    if (fields.some(({ zone }) => zone === "near")) {
      onWarning?.(
        `${file}: Other programs take two components as a far field. The radius is only in the cuts' titles.`,
      );
    }
    for (const field of fields) {
      const table = withSignedCuts(tabulate(field, file)), { thetas, phis, radius } = table;
      warnOfRepeats(table, file, { onWarning });
      const polar = isPolar(table, file);
      const [constants, varied] = polar ? [phis, thetas] : [thetas, phis];
      const step = (varied.at(-1)! - varied[0]) / Math.max(1, varied.length - 1);
      const labels = [
        radius ? `, Radius [m]: ${short(radius)}` : "",
        frequencyLabel(field.frequency),
        portLabel(field.port),
      ];
      for (const [c, constant] of constants.entries()) {
        yield `Field data in cuts${labels.join("")}`;
        yield `${scientific(varied[0], step)} ${varied.length}${scientific(constant)} 1 ${polar ? 1 : 2} 2`;
        for (const v of varied.keys()) {
          yield scientific(...(polar ? table.at(v, c) : table.at(c, v)).map((volts) => volts / TICRA_UNIT));
        }
      }
    }
  },
};

function isPolar({ thetas, phis }: Tabulated, file: string): boolean {
  if (isEven(thetas) && (thetas.length > 1 || !isEven(phis))) return true;
  if (isEven(phis)) return false;
  throw new InputError("Cuts need even steps in θ or in φ.", { file, remedy: "Write these points as CSV." });
}
