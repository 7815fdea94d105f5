import { InputError } from "../../common/errors.ts";
import { openingLines } from "../text.ts";
import { NO_LAST_BREAK } from "../text_numbers.ts";
import { isTouchstone } from "../touchstone/read.ts";
import { cstSource } from "./cst_source.ts";
import { cstText } from "./cst_text.ts";
import { parseCsv } from "./csv.ts";
import { NAME_THE_COLUMNS } from "./csv_choose.ts";
import type { TableOptions } from "./csv_table.ts";
import { feko } from "./feko.ts";
import type { FieldFile, FieldFormat } from "./format.ts";
import { hfss } from "./hfss.ts";
import { hfssCalculator } from "./hfss_calculator.ts";
import { msi } from "./msi.ts";
import { mvg } from "./mvg.ts";
import { nec } from "./nec.ts";
import { nsi } from "./nsi.ts";
import { planarScan } from "./planar.ts";
import { austinRcs } from "./rcs.ts";
import { ticraCut } from "./ticra_cut.ts";
import { ticraGrid } from "./ticra_grid.ts";
import { ticraModes } from "./ticra_modes.ts";

/** Those with a mark of their own come before those told by the shape of their numbers. */
const FORMATS: FieldFormat[] = [
  mvg,
  msi,
  feko,
  cstSource,
  cstText,
  nsi,
  nec,
  hfssCalculator,
  planarScan,
  ticraGrid,
  ticraModes,
  ticraCut,
  hfss,
  austinRcs,
];

/** Enough for the longest header that hides a format's mark, which is NSI's. */
const OPENING_LINES = 1000;

/** A parsed file, with the name of its format. */
export interface ParsedFile extends FieldFile {
  format: string;
  /** False for a list of points. */
  hasReadings: boolean;
}

/** Parses a field file of any known format, told by its content. One whose columns are named is a table. */
export function parseFieldFile(bytes: Uint8Array, file: string, options: TableOptions = {}): ParsedFile {
  const opening = openingLines(bytes, OPENING_LINES);
  const format = options.columns ? undefined : FORMATS.find((format) => format.matches(opening));
  if (format) {
    if (options.grid) {
      throw new InputError(`This ${format.name} file has a grid of its own.`, { file, remedy: "Leave out the grid." });
    }
    const { sets, notes } = format.parse(bytes, file);
    if (format.fixesTime) sets.forEach((set) => set.timeConvention = "+jwt");
    const unterminated = !format.openEnded && endsInDoubt(bytes);
    return { sets, notes: unterminated ? [...notes, NO_LAST_BREAK] : notes, format: format.name, hasReadings: true };
  }
  if (opening[0]?.startsWith("PK\x03\x04")) {
    throw new InputError("This is a workbook or a zip archive.", { file, remedy: "Save it as CSV, or unpack it." });
  }
  if (opening[0]?.includes("\0")) {
    throw new InputError("This is not text, nor a known binary format.", { file, remedy: "Save it as text in UTF-8." });
  }
  if (!options.columns && isTouchstone(bytes)) {
    throw new InputError("This is a Touchstone file, which holds the readings of one position.", {
      file,
      remedy: "Name the folder of the whole scan, and say how its files are named with the option `names`.",
    });
  }
  const table = parseCsv(bytes, file, options);
  if (table) return { ...table, format: "CSV" };
  if (!opening.some(Boolean)) throw new InputError("The file is empty.", { file, remedy: "Check the path." });
  throw new InputError("This is not a field file of a known format, nor a table with a known header.", {
    file,
    remedy: `${NAME_THE_COLUMNS} Without a header, give them with the option \`columns\`.\nAlso known: ${
      FORMATS.map(({ name }) => name).join(", ")
    }, MATLAB, NumPy and HDF5.`,
  });
}

/** Whether text ends with neither a line break nor a whole exponent. HFSS ends its files with the exponent. */
function endsInDoubt(bytes: Uint8Array): boolean {
  return !/(\s|e[+-]\d{2,})$/i.test(String.fromCharCode(...bytes.subarray(-12).filter(Boolean)));
}
