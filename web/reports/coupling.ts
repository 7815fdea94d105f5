import { couplingPairs } from "../../lib/basis/coupling.ts";
import type { MountedAntenna } from "../../lib/geometry/antenna.ts";
import type { Section } from "../content.ts";
import { fixed } from "../format.ts";
import { table } from "./write.ts";

/** The coupling of each pair of antennas, the strongest first. */
export function couplingSection(antennas: MountedAntenna[], couplingDb: (number | null)[][]): Section {
  const rows = couplingPairs(antennas, couplingDb).map((
    { names, level },
  ) => [...names, level === null ? "not known" : `${fixed(level, 1)} dB`]);
  return {
    title: "Coupling",
    note: "It is |S₂₁|² of matched, lossless antennas whose own currents are not changed by each other.",
    blocks: [table("Between the antennas", rows, { header: ["One", "The other", "Coupling"] })],
  };
}
