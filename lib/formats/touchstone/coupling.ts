import type { Simulation } from "../../basis/simulation.ts";
import { InputError } from "../../common/errors.ts";
import type { Complex } from "../../common/vector.ts";
import { quote } from "../text.ts";
import { checkTouchstoneName, writeTouchstone } from "./write.ts";

const NOTES = [
  "The coupling between measured antennas, each taken as matched and lossless: S_ii is 0, and was not measured.",
  "Each port's phase is referred to where its own scan's was.",
];

/**
 * Writes the coupling between a case's measured antennas as Touchstone, with a port for each.
 *
 * @param path Its name ends in .s2p for two antennas, and so on, or in .ts.
 * @param simulations One for each frequency, of a case with several source files.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readCase, simulate, writeCoupling } from "nearfar";
 *
 * const dipoles = await simulate(await readCase("case.toml"));
 * await assert.rejects(writeCoupling("pair.s2p", [dipoles]), /two measured antennas/);
 * ```
 */
export async function writeCoupling(path: string, simulations: Simulation[]): Promise<void> {
  const band = simulations.toSorted((a, b) => a.model.frequency - b.model.frequency);
  const portNames = band[0]?.model.antennas?.map(({ name }) => name) ?? [];
  checkCoupled(path, portNames.length);

  const entry = (value: Complex | null, i: number, j: number): Complex => {
    if (value || i === j) return value ?? [0, 0];
    throw new InputError(`The coupling of ${quote(portNames[i])} and ${quote(portNames[j])} is not known.`, {
      file: path,
      remedy: "Touchstone has no mark for that. Move their boxes apart, or leave one out of the case.",
    });
  };
  const s = band.flatMap(({ coupling }) =>
    coupling!.flatMap((row, i) => row.flatMap((value, j) => entry(value, i, j)))
  );

  const frequencies = band.map(({ model }) => model.frequency);
  const network = {
    ports: portNames.length,
    frequencies,
    references: portNames.map(() => 50),
    s: Float64Array.from(s),
  };
  await writeTouchstone(path, network, { portNames, notes: NOTES });
}

/** Fails now, before any solve, unless the coupling of this many antennas can be written under this name. */
export function checkCoupled(path: string, antennas: number): void {
  if (antennas > 1) return checkTouchstoneName(path, antennas);
  throw new InputError("Coupling needs at least two measured antennas.", {
    file: path,
    remedy: "Give the case a [[source]] with a `file` for each.",
  });
}
