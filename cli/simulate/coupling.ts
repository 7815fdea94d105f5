/** What `simulate` prints of the coupling between measured antennas, at each frequency. */
import { couplingPairs } from "../../lib/basis/coupling.ts";
import { formatFrequency } from "../../lib/common/frequency.ts";
import type { Simulation } from "../../mod.ts";
import type { Row } from "../support/text.ts";

/** `coupling_db` is that of the first frequency, and a band has each one's in `coupling_over_band`. */
export function couplingJson(simulations: Simulation[]): Record<string, unknown> {
  const [{ couplingDb, model }] = simulations;
  if (!couplingDb) return {};
  const band = simulations.map((each) => ({ frequency_hz: each.frequency, coupling_db: each.couplingDb }));
  return {
    source_names: model.antennas!.map(({ name }) => name),
    coupling_db: couplingDb,
    ...band.length > 1 && { coupling_over_band: band },
  };
}

export function couplingRows(simulations: Simulation[]): Row[] {
  return simulations.flatMap(({ model: { antennas, frequency }, couplingDb }) =>
    couplingPairs(antennas!, couplingDb ?? []).map(({ names, level }) => {
      const where = simulations.length > 1 ? ` at ${formatFrequency(frequency)}` : "";
      return `${names.join(" and ")}: ${level === null ? "not known" : `${level.toFixed(1)} dB`}${where}`;
    })
  ).map((text, i) => [i === 0 ? "Coupling" : "", text]);
}
