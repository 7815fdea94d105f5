/** What `plan` and `measure` share: where the positioner can go, and what is assumed of the range. */
import type { Option } from "commander";
import { InputError, type Model, type PlanOptions, readPoints } from "../../mod.ts";
import { option } from "./command.ts";
import { backendOption, caseFrequencyOption, readingOptions, type SharedFlags } from "./options.ts";
import type { Session } from "./session.ts";
import { decibels, fraction, length, metres, numberWhere, wholeNumber } from "./values.ts";

export interface PlanningFlags
  extends SharedFlags, Pick<PlanOptions, "count" | "snr" | "modelError" | "cuts" | "noPhase"> {
  positionError?: string;
  candidates?: string;
}

export function planningOptions(): Option[] {
  const share = numberWhere("a fraction such as 0.05, or 0 for none", (value) => value >= 0 && value < 1);
  return [
    option("--count <n>", "choose this many positions", wholeNumber(1)),
    option("--target <error>", "choose as many as this error needs", fraction),
    option("--snr <db>", "the signal-to-noise ratio to expect (default: 40)", decibels),
    option("--model-error <share>", "the share of the field that the model may lack (default: 0.05)", share),
    option("--candidates <file>", "the points that the positioner can reach"),
    option("--no-phase", "the range reads levels alone"),
    option("--cuts", "choose whole cuts in θ"),
    option("--radius <r>", "the same as --scan-radius", length).conflicts("scanRadius"),
    caseFrequencyOption(),
    backendOption(),
    ...readingOptions("scanRadius", "thetaMax", "probe"),
  ];
}

/** The flags as the options of a plan for one model, or for those of a band. */
export async function readPlanning(
  flags: PlanningFlags,
  models: Model[],
  session: Session,
): Promise<Omit<PlanOptions, "probe">> {
  const { count, target, snr, modelError, cuts, thetaMax, noPhase } = flags;
  const [{ scan, frequency }] = models;
  const lone = models.length === 1 ? frequency : undefined;
  const radius = metres("--scan-radius", flags.scanRadius ?? flags.radius, lone);
  const positionError = metres("--position-error", flags.positionError, lone);
  const candidates = flags.candidates === undefined
    ? undefined
    : await readPoints(flags.candidates, { radius, defaultRadius: scan.radius, ...session.run });
  if (candidates ? candidates.zone === "unstated" : (radius ?? scan.radius) === undefined) {
    throw new InputError("The scan radius is not known.", {
      remedy: "Give --scan-radius, or `radius` under [scan] in the case.",
    });
  }
  return { count, target, snr, modelError, noPhase, positionError, candidates, cuts, radius, thetaMax, ...session.run };
}
