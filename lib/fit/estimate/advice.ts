/** What a fit says to its user, in words. */
import type { Causes } from "./residual_causes.ts";
import type { ErrorEstimate } from "../result.ts";

/** The figures from which a fit is judged. Errors and levels are relative. */
export interface Findings {
  parts: Causes<number>;
  /** The error that counts as enough. */
  target: number;
  residual: number;
  snrDb: number;
  /** The probability that the residual is more an unmodelled field than noise. */
  modelChance: number;
  /** See `Tikhonov`. */
  strain: number;
  conjugateGain: number;
  hasPlatform: boolean;
  aligned: boolean;
  /** The edge of an unmeasured cone in degrees, and the share of the squared error that lies in it. */
  cone?: { thetaMax: number; errorShare: number };
}

/** Box currents must cancel one another to mimic a source outside the box. An antenna inside it gives about 0.5. */
const STRAIN = { suspect: 1.5, wrong: 5, glaring: 30 };
/** A signal-to-noise ratio of 20 dB leaves up to 0.1. */
const POOR_RESIDUAL = 0.2;
/** Per reading: the conjugate's misfit is then about 3 dB smaller. */
const CLEARLY_CONJUGATE = 0.7;

const CONJUGATED =
  "The readings would fit far better conjugated, so their time convention is probably the other one. " +
  "Try --time-convention -iwt, or +jwt if that is in force.";

const CANCELLING = "The fitted box currents largely cancel, as they do when part of the antenna lies outside the box.";

/** The verdict on a fit, and what to do about it. */
export function advise(findings: Findings): Pick<ErrorEstimate, "verdict" | "advice"> {
  const { parts, target, modelChance, strain, cone } = findings;
  const total = Math.hypot(parts.sampling, parts.noise, parts.model);
  const opening = `The estimated error is ${total < 1e-4 ? "under 0.01 %" : percent(total)}`;
  const doubt = (limit: number): string => strain > limit ? ` Check the model too. ${CANCELLING}` : "";
  if (total <= target) {
    return {
      verdict: "enough",
      advice: `${opening}, within the target of ${percent(target)}. The samples are enough.${doubt(STRAIN.glaring)}`,
    };
  }
  const wrong = (how: string): Pick<ErrorEstimate, "verdict" | "advice"> => ({
    verdict: "wrong-model",
    advice: `${opening}, and the model does not match the measurement, so more samples will help little. ${how}`,
  });
  if (findings.conjugateGain > CLEARLY_CONJUGATE) return wrong(CONJUGATED);
  if (strain > STRAIN.wrong) {
    return wrong(`${CANCELLING} ${checks(findings)}`);
  }
  if (modelChance > 0.9 && parts.model > total / 2) {
    return wrong(`The residual is a real field that the model cannot radiate, not noise. ${checks(findings)}`);
  }
  const more = (why: string): Pick<ErrorEstimate, "verdict" | "advice"> => ({
    verdict: "measure-more",
    advice: `${opening}, above the target of ${percent(target)}. ${why}${doubt(STRAIN.suspect)}`,
  });
  if (cone && cone.errorShare > 0.6) {
    return more(
      `Most of it lies in the unmeasured cone beyond θ = ${+cone.thetaMax.toFixed(1)}°; ` +
        `the measured directions account for only ${percent(total * Math.sqrt(Math.max(0, 1 - cone.errorShare)))}. ` +
        "If the rest matters, measure more of it.",
    );
  }
  if (parts.noise > parts.sampling) {
    const snr = findings.snrDb.toFixed(0);
    return more(`Noise limits it, at an SNR of about ${snr} dB. Measure more points, or average each for longer.`);
  }
  return more("The samples are too few to pin the antenna down. Measure more points; planned ones help most.");
}

/** What is wrong enough to be said even to someone who does not read the estimate. */
export function warningsAbout(findings: Findings): string[] {
  const { residual, parts, strain } = findings, warnings = [];
  if (findings.conjugateGain > CLEARLY_CONJUGATE) warnings.push(CONJUGATED);
  const causes =
    "Likely causes: a wrong scan radius, frequency, length unit or time convention; or very noisy readings. " +
    checks(findings);
  if (residual > POOR_RESIDUAL) {
    warnings.push(`The fit is poor: its residual is ${percent(residual)} of the readings. ${causes}`);
  } else if (strain > STRAIN.wrong && Math.hypot(parts.sampling, parts.model) > POOR_RESIDUAL) {
    warnings.push(`The fit is poor: its residual is small only because there are few readings to fit. ${causes}`);
  }
  return warnings;
}

function checks({ hasPlatform, aligned }: Findings): string {
  const platform = hasPlatform
    ? "that the platform's mesh has all that scatters (mount and cable too)"
    : "whether a platform is missing from the model";
  const frame = aligned ? "" : " If the model's frame may differ from the range's, try --align.";
  return `Check that the box encloses the whole antenna, ${platform}, and that the probe is corrected.${frame}`;
}

function percent(fraction: number): string {
  return `${+(100 * fraction).toPrecision(2)} %`;
}
