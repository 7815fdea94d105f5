import type { BandBasis } from "../../mod.ts";
import { describeBand, describeBasis, type Description } from "./describe.ts";

/** A band's basis: the sizes of its highest frequency, and the times of the whole. */
export async function describeBandBasis({ frequencies, solved, record, basisAt }: BandBasis): Promise<Description> {
  const top = frequencies.at(-1)!, { json, rows } = describeBasis({ ...await basisAt(top), record });
  return {
    json: { ...json, frequency_hz: undefined, frequencies_hz: frequencies, solved },
    rows: [
      ["Frequencies", describeBand(frequencies)],
      ["Solved", solved.length > 0 && `${solved.length} of them`],
      ...rows.filter(([name]) => name !== "Frequency"),
    ],
  };
}
