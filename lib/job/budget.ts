/** A job's uncertainty budget. It is loaded only when one is asked for. */
import type { Assessor } from "../analysis/budget.ts";
import { type Bending, compressed } from "../budget/errors.ts";
import type { Laboratory } from "../budget/laboratory.ts";
import { nearestFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { type GainCalibration, greatestReading } from "../measurement/gain.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { findFields, fitScan, isFit } from "./find.ts";
import type { Job } from "./job.ts";
import type { Inputs } from "./read.ts";

/**
 * The job's budget, for these results. A receiver bends the readings and not the far field, so if its linearity is
 * stated the scan is transformed or fitted twice more: as it is, and bent. Neither seeks faults, which could differ.
 */
export function budgetFor(
  job: Job,
  inputs: Inputs,
  { results, calibrations }: { results: Radiator[]; calibrations?: GainCalibration[] },
  { signal }: RunOptions,
): Assessor {
  const laboratory = inputs.judging.budget as Laboratory;
  if (job.command === "analyse") return laboratory;

  const fits = results.filter(isFit), frequencies = fits.map(({ frequency }) => frequency!);
  const find = (slope: number): Promise<Radiator[]> => {
    let set = 0;
    const scan = inputs.scan.map(({ ports, ...rest }) => ({
      ...rest,
      ports: ports.map((field) => compressed(field, slope, calibrations?.[set++].reading ?? greatestReading(field))),
    }));
    const plain: Job = { ...job, correct: "none", withoutStrays: undefined };
    if (fits.length === 0) return findFields(plain, { ...inputs, scan }, { signal });

    const fitAt = (frequency: number): number => frequencies.indexOf(nearestFrequency(frequencies, frequency)!);
    return fitScan(plain, { ...inputs, scan }, (at) => Promise.resolve(fits[fitAt(at)].basis), { signal });
  };

  let found: { slope: number; straight: Radiator[]; bent: Radiator[] } | undefined;
  const bend: Bending = async ({ pattern, frequency, port }, slope) => {
    found ??= { slope, straight: await find(0), bent: await find(slope) };
    const set = results.findIndex((result) => result.frequency === frequency && result.port === port);
    const straight = await found.straight[set].fieldAt(pattern, { signal });
    const bent = await found.bent[set].fieldAt(pattern, { signal });
    return bent.values.map((value, at) => (value - straight.values[at]) * slope / found!.slope);
  };
  return laboratory.bending(bend);
}
