/** What a fit says to its user, in words. */
import { count } from "../common/count.ts";
import { norm } from "../common/vector.ts";
import { percentBeside, rounded } from "../common/wording.ts";
import { anglesOf } from "../pattern/grid.ts";
import type { Field } from "../pattern/field.ts";
import { type Corrections, describeCorrections, FAULTS } from "../causes/list.ts";
import { FOUND } from "./levels.ts";
import type { Alignment, BadReading, ErrorEstimate, Stray } from "./result.ts";

/** The figures from which a fit is judged. Errors and levels are relative. */
export interface Findings {
  /** The error that is due to each cause. */
  causes: Record<string, number>;
  /** Of readings without phase: the error of the levels, and that of the phase. */
  apart?: { levels: number; phaseDeg: number };
  /** The error that counts as enough. */
  target: number;
  residual: number;
  snrDb: number;
  corrections: Corrections;
  strays: Stray[];
  spreadDb?: number;
  /** The RMS of the field that the model lacks: what was fitted of it, and what was left in the residual. */
  discrepancy: number;
  unexplained: number;
  /** The RMS of all that the fitted skin and strays radiate, of which the antenna can imitate a part. */
  added: number;
  /** The field that box currents of the learnt variance would usually radiate, over the field that was read. */
  cancellation: number;
  /** How much more evidence the conjugated readings have, for each reading. */
  conjugateGain: number;
  hasPlatform: boolean;
  /** The pose, and whether it came from the wide search or from the user. */
  alignment?: Alignment;
  searched: boolean;
  /** The edge of an unmeasured cone in degrees, and the share of the squared error that lies in it. */
  cone?: { thetaMax: number; errorShare: number };
  /** The factor by which so many more positions would lower the error. */
  more?: { count: number; factor: number };
}

/** Box currents must cancel one another to mimic a source outside the box. An antenna inside it gives about 0.5. */
const CANCELLATION = { suspect: 1.5, wrong: 5, glaring: 30 };
/** A model that lacks this much of the field is of another object, not of this one with small differences. */
const WRONG_DISCREPANCY = 0.125;
/** A signal-to-noise ratio of 20 dB leaves up to 0.1. */
const POOR_RESIDUAL = 0.2;
/** The conjugate's misfit is then about 3 dB smaller. */
const CLEARLY_CONJUGATE = 0.7;

const CONJUGATED =
  "The readings would fit far better conjugated, so their time convention is probably the other one. " +
  "Read the samples with the option `timeConvention` -iwt, or +jwt if that is in force.";

const BLIND = "The estimate cannot see what the antenna could have radiated itself, such as the effect of an " +
  "uncorrected probe.";

const CANCELLING = "The fitted box currents largely cancel, as they do when part of the antenna lies outside the box.";

/** The verdict on a fit, what it found, and what to do. */
export function advise(findings: Findings): Pick<ErrorEstimate, "verdict" | "advice"> {
  const { causes, target, cancellation } = findings;
  const total = Math.hypot(...Object.values(causes));
  const opening = `The estimated error is ${total < 1e-4 ? "under 0.01 %" : percentBeside(total, target)}`;
  const say = (verdict: ErrorEstimate["verdict"], ...sentences: (string | false)[]): ReturnType<typeof advise> => ({
    verdict,
    advice: sentences.filter(Boolean).join(" "),
  });
  const doubt = (limit: number): string | false => cancellation > limit && `Check the model too. ${CANCELLING}`;
  const found = [...whatOfThePhase(findings, total), ...whatWasFound(findings)];
  const wrong = whatIsWrong(findings, total);
  if (wrong) return say("wrong-model", `${opening}, and the model does not match the measurement.`, wrong, ...found);
  if (total <= target) {
    const within = `${opening}, within the target of ${percentBeside(target)}. The samples are enough.`;
    return say("enough", within, BLIND, ...found, doubt(CANCELLATION.glaring));
  }
  const above = `${opening}, above the target of ${percentBeside(target)}.`;
  return say(
    "measure-more",
    above,
    ...found,
    whatLimits(findings, total),
    whatMoreBuys(findings, total),
    doubt(CANCELLATION.suspect),
  );
}

function whatIsWrong(findings: Findings, total: number): string | undefined {
  const { conjugateGain, discrepancy, added, unexplained, cancellation, target } = findings;
  if (conjugateGain > CLEARLY_CONJUGATE && total + discrepancy > target) return CONJUGATED;
  if (discrepancy > WRONG_DISCREPANCY || added > 2 * WRONG_DISCREPANCY) return checks(findings);
  if (total <= target) return undefined;

  if (cancellation > CANCELLATION.wrong) return `${CANCELLING} ${checks(findings)}`;
  if (unexplained < total / 2) return undefined;
  return "The residual is a real field that the model cannot radiate, not noise, so more samples will help little " +
    `unless the fit may correct the model. ${checks(findings)}`;
}

function whatOfThePhase({ apart }: Findings, total: number): string[] {
  if (!apart) return [];
  const levels = `The levels are good to ${percentBeside(apart.levels)}`;
  return total > FOUND
    ? [`${levels}, but the readings do not fix the phase.`]
    : [`${levels}, and the phase, which was retrieved, to ${rounded(apart.phaseDeg, 2)}°.`];
}

function whatWasFound({ corrections, discrepancy, strays, spreadDb, alignment, searched }: Findings): string[] {
  const removed = describeCorrections(corrections);
  const place = strays[0]?.position.map((metres) => (1e3 * metres).toFixed(0)).join(", ");
  const where = place ? `the strongest is at (${place}) mm` : "the readings tie them to no one place";
  return [
    !searched && alignment !== undefined &&
    `The model was ${(1e3 * norm(alignment.offset)).toFixed(1)} mm and ${norm(alignment.rotation).toFixed(1)}° ` +
      "out of place, and was moved.",
    removed.length > 0 && `These faults of the range were removed: ${removed.map(([, size]) => size).join("; ")}.`,
    (place !== undefined || spreadDb !== undefined) &&
    `${percentBeside(discrepancy)} of the measured field comes from sources that the model lacks; ${where}.`,
  ].filter((sentence) => sentence !== false);
}

function whatLimits({ causes, corrections, cone, snrDb }: Findings, total: number): string {
  if (cone && cone.errorShare > 0.6) {
    return `Most of the error lies in the unmeasured cone beyond θ = ${+cone.thetaMax.toFixed(1)}°; ` +
      `the measured directions account for only ${
        percentBeside(total * Math.sqrt(Math.max(0, 1 - cone.errorShare)))
      }. ` +
      "If the rest matters, measure more of it; if not, name the region that does.";
  }

  const [[worst]] = Object.entries(causes).sort(([, a], [, b]) => b - a);
  if (worst in FAULTS) {
    const { title, remedy } = FAULTS[worst as keyof Corrections];
    const how = worst in corrections ? "is not known well enough" : "the readings can neither show nor rule out";
    return `What limits it is a fault of the range that ${how}: ${title.toLowerCase()}. ${remedy}`;
  }
  if (worst === "phase") {
    return "Other antennas give the same levels, such as this one mirrored or moved in its box. To tell them apart, " +
      "measure at a second distance, or record the phase between the two polarisations or along a cut.";
  }
  if (worst === "model") {
    return "The samples are too few to pin down what the model lacks. Measure more points, or add it to the mesh.";
  }
  if (worst === "noise") {
    return `Noise limits it, at an SNR of about ${
      snrDb.toFixed(0)
    } dB. Measure more points, or average each for longer.`;
  }
  return "The samples are too few to pin the antenna down. Measure more points; planned ones help most.";
}

function whatMoreBuys({ more, cone }: Findings, total: number): string | false {
  const where = cone ? " over the unmeasured directions too" : "";
  return !!more &&
    `Measured evenly${where}, ${count(more.count)} more positions would bring it to about ${
      percentBeside(total * more.factor, total)
    }; planned points do that with fewer.`;
}

/** What is wrong enough to be said even to someone who does not read the estimate. */
export function warningsAbout(findings: Findings): string[] {
  const { residual, causes, cancellation, discrepancy } = findings;
  const warnings = findings.conjugateGain > CLEARLY_CONJUGATE ? [CONJUGATED] : [];
  const poor = residual > POOR_RESIDUAL
    ? `its residual is ${percentBeside(residual)} of the readings`
    : discrepancy > 4 * WRONG_DISCREPANCY
    ? `${percentBeside(discrepancy)} of the field comes from outside the model`
    : cancellation > CANCELLATION.wrong && Math.hypot(causes.sampling, causes.model) > POOR_RESIDUAL
    ? "its residual is small only because there are few readings to fit"
    : undefined;
  if (!poor) return warnings;
  const likely =
    "Likely causes: a wrong scan radius, frequency, length unit or time convention; or very noisy readings.";
  return [...warnings, `The fit is poor: ${poor}. ${likely} ${checks(findings)}`];
}

export function describeBadReadings(samples: Field, bad: BadReading[]): string[] {
  if (bad.length === 0) return [];
  const places = bad.slice(0, 5).map(({ reading }) => {
    const [theta, phi] = anglesOf(samples, samples.positionOf[reading]).map((angle) => +angle.toFixed(2));
    return `${samples.angles ? ["Eθ", "Eφ"][reading % 2] : `reading ${reading + 1}`} at θ = ${theta}°, φ = ${phi}°`;
  });
  const subject = bad.length === 1
    ? "1 bad reading disagrees with the rest, and was"
    : `${bad.length} bad readings disagree with the rest, and were`;
  return [
    `${samples.file ? `${samples.file}: ` : ""}${subject} left out: ${places.join("; ")}${
      bad.length > 5 ? "; …" : "."
    }`,
  ];
}

function checks({ hasPlatform, searched }: Findings): string {
  const platform = hasPlatform
    ? "that the platform's mesh has all that scatters (mount and cable too)"
    : "whether a platform is missing from the model";
  const frame = searched ? "" : " If the model's frame may differ from the range's, try the option `align`.";
  return `Check that the box encloses the whole antenna, ${platform}, and that the probe is corrected.${frame}`;
}
