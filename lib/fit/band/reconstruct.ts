/** The fit of a scan at many frequencies. */
import type { Basis } from "../../basis/basis.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { type ReconstructOptions, reconstructPorts } from "../reconstruct.ts";
import type { Reconstruction } from "../result.ts";

/**
 * As `reconstruct`, for every frequency and port of a scan.
 *
 * @param basisAt Gives the basis at a frequency in hertz.
 * @param band The readings at each frequency.
 * @param options As for `reconstruct`.
 * @returns A fit for each frequency and, within it, each port, in the order given.
 */
export async function reconstructBand(
  basisAt: (frequency: number) => Promise<Basis>,
  band: Measurement[],
  options: ReconstructOptions = {},
): Promise<Reconstruction[]> {
  const fits: Reconstruction[] = [];
  for (const measurement of band) {
    const basis = await basisAt(measurement.ports[0].frequency!);
    fits.push(...await reconstructPorts(basis, measurement, options));
  }
  return fits;
}
