import { ETA, wavenumber } from "../../common/constants.ts";
import { FREQUENCY_UNITS } from "../../common/frequency.ts";
import type { Complex } from "../../common/vector.ts";
import { parseNumber } from "../text.ts";
import type { NumberReader } from "../text_numbers.ts";
import type { Components } from "./components.ts";
import { type FieldSet, type Interpretation, peakOf } from "./format.ts";
import { takeColumns } from "./sets.ts";
import { RADIAL_LEFT_OUT, type SphericalReadings } from "./sphere_sets.ts";
import { short } from "./writer.ts";

/** Volts for each of TICRA's units of far field, whose square integrates to watts. */
export const TICRA_UNIT = Math.sqrt(2 * ETA);

/** The frequencies in Hz that free text states as `Freq [GHz]: 1 2 …` or as `Frequency = 3E8 Hz`. */
export function statedFrequencies(text: string): number[] {
  const list = /freq\w*\s*\[([kmgt]?hz)\]\s*:([\s\d.e+-]*\d)/i.exec(text);
  const one = /\bfrequency\s*[:=]\s*([\d.e+-]+)\s*([kmgt]?hz)/i.exec(text);
  const [unit, numbers] = list ? [list[1], list[2]] : one ? [one[2], one[1]] : ["hz", ""];
  const frequencies = numbers.trim().split(/\s+/).map((word) =>
    parseNumber(word) * FREQUENCY_UNITS[unit.toLowerCase()]
  );
  return frequencies.every((f) => f > 0 && f < Infinity) ? frequencies.map((f) => Number(short(f))) : [];
}

/** The words that `statedFrequencies` reads, to follow a title. */
export function frequencyLabel(frequency?: number): string {
  return frequency === undefined ? "" : `, Freq [GHz]: ${short(frequency / 1e9)}`;
}

/** The components that a header's ICOMP and NCOMP name. */
export function ticraComponents(reader: NumberReader, icomp: number, ncomp: number): Components {
  if (ncomp !== 2 && ncomp !== 3) throw reader.refuse(`NCOMP is ${ncomp}.`, "Export two or three components.");
  if (icomp === 1) return { axes: "theta-phi" };
  if (icomp === 2 || icomp === 3) return { axes: "ludwig-3", circular: icomp === 2 };
  throw reader.refuse(
    `ICOMP ${icomp} is not a pair of complex components in the grid's own frame, so the field is lost.`,
    "Export it with the polarisation theta_phi, circular or linear.",
  );
}

/** V/m for each of TICRA's units of near field, E/(k·√(2η)). */
export function nearFieldUnit({ frequency, warn }: Interpretation): Complex {
  if (frequency === undefined) warn("The unit of a near field depends on the frequency, so its level is relative.");
  return [TICRA_UNIT * (frequency === undefined ? 1 : wavenumber(frequency)), 0];
}

/** A set from rows of `ncomp` components, of which a third makes it a near field. The file gives no radius. */
export function ticraSet(
  rows: Float64Array,
  ncomp: number,
  notes: Set<string>,
  build: (readings: Pick<SphericalReadings, "values" | "radius" | "factor">) => FieldSet,
): FieldSet {
  if (ncomp === 2) return build({ values: rows, radius: "unstated", factor: () => [TICRA_UNIT, 0] });
  notes.add(
    "This is a near field, and the file gives no radius. Its unit is taken as E/(k·√(2η)), which is unverified.",
  );
  notes.add(RADIAL_LEFT_OUT);
  const set = build({ values: takeColumns(rows, 6, 0, 4), radius: "near", factor: nearFieldUnit });
  return { ...set, peak: peakOf(rows, 6) };
}
