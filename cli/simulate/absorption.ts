/** What `simulate` prints of the power that the platform's materials absorb. */
import { formatFrequency } from "../../lib/common/frequency.ts";
import type { Simulation } from "../../mod.ts";
import { figure, type Row } from "../support/text.ts";

/** The keys are those of the first frequency, and a band has each one's in `absorption_over_band`. */
export function absorptionJson(simulations: Simulation[]): Record<string, unknown> {
  if (!simulations[0].model.platform?.materials) return {};
  const keysOf = ({ absorbedPower, absorptionCrossSection }: Simulation): Record<string, unknown> => (
    { absorbed_power_w: absorbedPower, absorption_cross_section_m2: absorptionCrossSection }
  );
  const band = simulations.map((each) => ({ frequency_hz: each.frequency, ...keysOf(each) }));
  return { ...keysOf(simulations[0]), ...band.length > 1 && { absorption_over_band: band } };
}

export function absorptionRows(simulations: Simulation[]): Row[] {
  return simulations.flatMap(({ absorbedPower, absorptionCrossSection, model }) => {
    const amount = absorbedPower ?? absorptionCrossSection, unit = absorbedPower === undefined ? "m² of the wave" : "W";
    const where = simulations.length > 1 ? ` at ${formatFrequency(model.frequency)}` : "";
    return amount === undefined ? [] : `${figure(amount)} ${unit}${where}`;
  }).map((text, i) => [i === 0 ? "Absorbed" : "", text]);
}
