/** The options that give a gain with no standard's scan, and the uncertainty budget. */
import type { Option } from "commander";
import { option } from "./command.ts";
import { decibels, length } from "./values.ts";

/** A number of dB, or else a path. */
export function levelOrFile(text: string): number | string {
  return /^[\s\d.,+−-]*(e[+-]?\d+)?\s*(db\w?)?\s*$/i.test(text) ? decibels(text) : text;
}

export function cableLossOption(): Option {
  return option("--cable-loss <db|file>", "the cables' loss, or their through measurement as Touchstone", levelOrFile);
}

export function calibrationOptions(): Option[] {
  return [
    option("--probe-gain <dbi|file>", "the readings are S21, to a probe of this realised gain", levelOrFile),
    cableLossOption(),
    option("--distance <r>", "from the antenna to the probe, for S21 that was read in the far field", length),
    option("--s11 <db|file>", "the antenna's reflection, for its mismatch and radiation efficiency", levelOrFile),
    option("--budget <file.toml>", "draw up an uncertainty budget, with the laboratory's own terms"),
  ];
}
