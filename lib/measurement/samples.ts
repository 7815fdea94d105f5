/** From a file's readings to the samples that a basis can be fitted to. */
import type { Basis } from "../basis/basis.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { checkOutside } from "../geometry/clearance.ts";
import type { Dipole } from "../geometry/model.ts";
import { aboveGround } from "../pattern/ground.ts";
import { channelRule } from "./channels.ts";
import { openProbe } from "../reading/probe.ts";
import type { Field, Points } from "../pattern/field.ts";
import { anglesOf, isPole } from "../pattern/grid.ts";
import { linearReadings } from "../pattern/levels.ts";
import { intensities } from "../pattern/directivity.ts";
import { selectPositions, selectReadings, withinCone } from "../pattern/select.ts";

/** The samples without a blocked cone or rows padded with zeros. Refuses those that the basis cannot describe. */
export function usableSamples(
  basis: Pick<Basis, "model">,
  samples: Field,
  options: { thetaMax?: number } & RunOptions = {},
): Field {
  const { file } = samples;
  checkFrequency(basis, samples);
  if (!samples.values.every(Number.isFinite)) {
    throw new InputError("A reading is not a finite number.", { file, remedy: "Remove it, or measure it again." });
  }
  const reachable = withinCone(
    atRadius(linearReadings(samples), basis.model.scan.radius),
    options.thetaMax ?? basis.model.scan.thetaMax,
  );
  const usable = withoutDeadChannel(
    withoutPadding(aboveGround(reachable, basis.model.ground, options), options),
    options,
  );
  if (usable.zone === "near") checkOutside(basis.model, usable.positions, file, options);
  return usable;
}

/** The probe that the basis's case names, if any. */
export function caseProbe({ model }: Basis, run: RunOptions): Promise<Dipole[] | undefined> {
  return openProbe(model.scan.probe, model.frequency, run);
}

/** Refuses data at another frequency than the basis's. */
export function checkFrequency(
  { model }: Pick<Basis, "model">,
  { frequency, file }: { frequency?: number; file?: string },
): void {
  if (frequency === undefined || sameFrequency(frequency, model.frequency)) return;
  throw new InputError(
    `The data are at a frequency of ${formatFrequency(frequency)}, but the basis is for ${
      formatFrequency(model.frequency)
    }.`,
    { file, remedy: "Build a basis at that frequency, or use data at the basis's." },
  );
}

/** Puts directions of unstated distance on a sphere. Other points stay where they are. */
export function atRadius<P extends Points>(points: P, radius: number | undefined): P {
  if (points.zone !== "unstated") return points;
  if (radius === undefined) {
    throw new InputError("The points have no radius.", {
      file: points.file,
      remedy: "Give the option `radius`, a column r_m, or `radius` under [scan] in the case file.",
    });
  }
  return { ...points, zone: "near", positions: points.positions.map((coordinate) => coordinate * radius) };
}

/** Drops positions that read exactly zero. A receiver never does, though a simulated antenna may at a pole. */
export function withoutPadding(samples: Field, run: RunOptions): Field {
  const { file } = samples, levels = intensities(samples);
  const blank = [...levels.keys()].filter((i) => levels[i] === 0);
  if (blank.length === levels.length) {
    const where = samples.frequency === undefined ? "" : ` at ${formatFrequency(samples.frequency)}`;
    throw new InputError("Every reading is zero.", {
      file,
      remedy: `Check that the file holds a measurement${where}.`,
    });
  }
  const thetas = blank.map((i) => anglesOf(samples, i)[0]);
  if (thetas.every(isPole)) return samples;
  const from = thetas.reduce((a, b) => Math.min(a, b)), to = thetas.reduce((a, b) => Math.max(a, b));
  run.onWarning?.(
    `${file ? `${file}: ` : ""}${blank.length} positions, from θ = ${+from.toFixed(2)}° to ${+to.toFixed(2)}°, ` +
      "read exactly zero. They are taken as padding for what was not measured, and left out.",
  );
  return selectPositions(samples, (i) => levels[i] > 0);
}

/** Drops a channel that reads exactly zero throughout: a cable was off, or a file has a column of padding. */
function withoutDeadChannel(samples: Field, run: RunOptions): Field {
  const channelOf = channelRule(samples);
  if (!channelOf) return samples;
  const { values, positionOf, angles, file } = samples;
  const live = new Set(
    positionOf.keys().filter((i) => values[2 * i] || values[2 * i + 1]).map((i) => channelOf(samples, i)),
  );
  const dead = [0, 1].find((channel) => !live.has(channel));
  if (dead === undefined) return samples;
  const name = angles ? ["Eθ", "Eφ"][dead] : `The ${["first", "second"][dead]} polarisation`;
  run.onWarning?.(`${file ? `${file}: ` : ""}${name} is all zero, so it counts as not measured.`);
  return selectReadings(samples, (i) => channelOf(samples, i) !== dead);
}
