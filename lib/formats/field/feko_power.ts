/** Feko's directivity and gains, each of which is 2π·|F|²/η over one of an antenna's powers. */
import { ETA } from "../../common/constants.ts";
import { parseNumber } from "../text.ts";
import type { Powers } from "./format.ts";
import { short } from "./writer.ts";

const LEVELS: [name: string, power: keyof Powers][] = [
  ["Directivity", "radiated"],
  ["Gain", "accepted"],
  ["Realized Gain", "stimulated"],
];

/** The powers that a block's strongest row implies, whose |F|² is `square`, with those of a `powersComment`. */
export function statedPowers(names: string[], row: number[], square: number, comment: string): Powers {
  const columns = names.map((name) => name.replaceAll(" ", "").replace("realised", "realized")), powers: Powers = {};
  for (const [name, power] of LEVELS) {
    const decibels = row[columns.indexOf(`${name.replace(" ", "").toLowerCase()}(total)`)];
    const noted = parseNumber(new RegExp(`${power} (\\S+) W`).exec(comment)?.[1] ?? "");
    const watts = noted || 2 * Math.PI / ETA * square / 10 ** (decibels / 10);
    if (watts > 0 && watts < Infinity) powers[power] = watts;
  }
  return powers;
}

/** A block has one kind of level, so several powers go in a comment. */
export function powersComment(powers: Powers | undefined): string {
  const known = knownLevels(powers);
  return known.length > 1 ? known.map(([, power]) => `, ${power} ${short(powers![power]!)} W`).join("") : "";
}

/** The level to write and its ratio to |F|²: the first that was stated, or else the directivity for `radiated` watts. */
export function levelOf(powers: Powers | undefined, radiated?: number): { name: string; scale: number } | undefined {
  const [stated] = knownLevels(powers), watts = stated ? powers![stated[1]] : radiated;
  return watts ? { name: (stated ?? LEVELS[0])[0], scale: 2 * Math.PI / ETA / watts } : undefined;
}

function knownLevels(powers: Powers = {}): typeof LEVELS {
  // CST states efficiencies as negative powers, beside a radiated power of 1 that is only nominal.
  const isNominal = powers.radiated === 1 && Object.values(powers).some((watts) => watts < 0);
  return isNominal ? [] : LEVELS.filter(([, power]) => powers[power]! > 0);
}
