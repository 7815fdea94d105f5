/** The work at one frequency, once its basis is there: every port's fit, field and figures. */
import { analyseBand } from "../analysis/band.ts";
import { readRequest, type Request } from "../job/request.ts";
import type { Band } from "../analysis/result.ts";
import type { Basis } from "../basis/basis.ts";
import { wavelength } from "../common/constants.ts";
import { parseLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { type Vector, vectorAt } from "../common/vector.ts";
import { reconstructPorts } from "../fit/reconstruct.ts";
import type { Alignment, Reconstruction } from "../fit/result.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { readIsolated, readMeasurements } from "../measurement/read.ts";
import { readCalibrations } from "../measurement/standard.ts";
import type { Field } from "../pattern/field.ts";
import type { Modes } from "../waves/modes.ts";
import { FILES } from "./folder.ts";
import type { ChannelInputs } from "./inputs.ts";
import type { SweepSettings } from "./settings.ts";

/** All that is read for one frequency. */
export interface FitInputs {
  measurement: Measurement;
  isolated?: Field | Modes;
  isolatedOffset?: Vector;
  /** One for each port. */
  request: Request;
  calibration?: GainCalibration;
}

/** The ports' fits, and their figures. */
export interface Fitted {
  fits: Reconstruction[];
  band: Band;
}

/** Reads and checks the files at one frequency. It needs no basis, so bad input is found before one is paid for. */
export async function readFitInputs(
  { model, samplesFile }: ChannelInputs,
  settings: SweepSettings,
  run: RunOptions,
): Promise<FitInputs> {
  const { port, columns, grid, timeConvention, probe, thetaMax, gainStandard, standardGain } = settings;
  const metres = (length: number | string): number => parseLength(length, wavelength(model.frequency));
  const radiusOf = (length?: number | string): number | undefined => length === undefined ? undefined : metres(length);
  const reading = { timeConvention, frequency: model.frequency, ...run };

  const scan = { ...reading, columns, grid, port, probe, thetaMax, model, radius: radiusOf(settings.scanRadius) };
  const [measurement] = await readMeasurements(samplesFile, scan);
  const sets = measurement.ports.map(({ port }) => ({ frequency: model.frequency, port, model }));
  const inputs: FitInputs = {
    measurement,
    request: await readRequest(
      { ...settings, weights: undefined, delayDirection: undefined, output: FILES.field },
      sets,
      run,
    ),
  };
  if (settings.isolated !== undefined) {
    inputs.isolated = await readIsolated(settings.isolated, { ...reading, radius: radiusOf(settings.isolatedRadius) });
    inputs.isolatedOffset = settings.isolatedOffset && vectorAt(settings.isolatedOffset.map(metres), 0);
  }
  if (gainStandard !== undefined) {
    const standard = { scan: gainStandard, rating: standardGain! };
    const defaults = { columns, grid, defaultPort: port, defaultRadius: model.scan.radius, ground: model.ground };
    [inputs.calibration] = await readCalibrations(standard, [measurement], { ...reading, ...defaults });
  }
  return inputs;
}

/** Fits every port on one evaluation of the basis. */
export async function fitPorts(
  basis: Basis,
  { measurement, isolated, isolatedOffset, request, calibration }: FitInputs,
  settings: SweepSettings & { motion?: Alignment },
  run: RunOptions,
): Promise<Fitted> {
  const { method, correct, motion, target, backend, coPol, region } = settings;
  const options = { method, correct, motion, region, target, backend, isolated, isolatedOffset, ...run };
  const fits = await reconstructPorts(basis, measurement, options);

  const references = request.judging.references, calibrations = fits.map(() => calibration);
  return { fits, band: await analyseBand(fits, { coPolarisation: coPol, region, references, calibrations, ...run }) };
}
