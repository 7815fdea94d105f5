/** A transform whose phase was retrieved, with what that leaves in doubt of its levels and of its phase. */
import type { RunOptions } from "../../common/run.ts";
import { add, cross, dot, scale, subtract, unit, type Vector, vectorAt } from "../../common/vector.ts";
import { percentBeside, rounded } from "../../common/wording.ts";
import { FOUND, openPhases, phaseErrorOf } from "../../fit/levels.ts";
import { DEFAULT_TARGET } from "../../fit/result.ts";
import { turnedOnto } from "../../inference/phases.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { decibels } from "../../pattern/directivity.ts";
import type { Points } from "../../pattern/field.ts";
import { sharesPhase } from "../../pattern/levels.ts";
import type { Radiator } from "../../pattern/radiator.ts";
import { judgedDirections, meanIntensity } from "../estimate.ts";
import type { Transformation, TransformOptions } from "../result.ts";
import type { Rivals } from "./rivals.ts";

/** What each rival adds to the field at some points. */
export type Changes = (points: Points, run: RunOptions) => Promise<Float64Array[]>;

/** The rivals, with their fields, and for planes the two polarisations that were read. */
type Doubt = Pick<Rivals, "unexplained" | "ambiguous"> & { changes: Changes; along?: Vector[] };

/** Enough for a narrow beam. */
const DIRECTIONS = 3000;

const MORE =
  "Measure at a further distance, well apart from the others, or record the phase between the polarisations.";

export async function withRetrievedPhase(
  result: Transformation,
  doubt: Doubt,
  options: TransformOptions,
): Promise<Transformation> {
  const { estimate: own, unseen } = result, { target = DEFAULT_TARGET } = options;
  const directions = judgedDirections(result, options, DIRECTIONS);
  const power = meanIntensity([(await result.fieldAt(directions, options)).values]);
  const sizeOf = async (changes: Changes): Promise<number> =>
    Math.sqrt(meanIntensity(await changes(directions, options)) / power) || 0;

  const ofLevels = levelChanges(result, doubt), [whole, part] = [await sizeOf(doubt.changes), await sizeOf(ofLevels)];
  const [total, levels] = [whole, part].map((size) => Math.min(1, Math.hypot(own.total, size)));
  // An estimate of 1 stands for a polarisation that was not read, which leaves the phase of the other as it is.
  const lost = (own.total < 1 ? total : whole) > FOUND,
    phaseDeg = phaseErrorOf(whole, part),
    changes = lost ? ofLevels : doubt.changes;
  const errorsAt: Radiator["errorsAt"] = async (points, run = {}) => {
    const draws = await result.errorsAt!(points, run);
    if ((run.cause ?? "phase") !== "phase") return draws;
    const more = await changes(points, run);
    return more.map((change, i) => change.map((value, at) => value + draws[i % draws.length][at]));
  };

  const why = doubt.ambiguous
    ? `Other antennas give the same levels. ${MORE}`
    : `The surfaces hold the phase only loosely${
      doubt.unexplained > 0.002
        ? `, and ${percentBeside(doubt.unexplained)} of the levels is neither waves nor noise`
        : ""
    }. ${MORE}`;
  const good = own.total < 1
    ? `The levels are good to ${percentBeside(levels, target)}`
    : `The lack of phase leaves the levels good to ${percentBeside(part, target)}`;
  const found = lost
    ? `${good}, but the readings do not fix the phase.`
    : `${good}, and the phase, which was retrieved, to ${rounded(phaseDeg, 2)}°.`;
  const enough = own.verdict === "enough" && total <= target;
  const advice = lost || (!enough && whole > own.total) ? why : "";
  return {
    ...result,
    errorsAt,
    ...lost && doubt.along && !sharesPhase(result.samples) &&
      { levelsOf: isUpright(doubt.along) ? "ludwig-3" : "total" },
    phase: lost ? "unknown" : "retrieved",
    ...lost && { unseen: { ...unseen, phase: `The readings have no phase, and do not fix one. ${why}` } },
    estimate: {
      total,
      levels,
      phaseDeg,
      causes: { ...own.causes, phase: own.total < 1 ? Math.sqrt(total ** 2 - own.total ** 2) : whole },
      strayLevelDb: own.strayLevelDb + decibels(((lost ? levels : total) / own.total) ** 2),
      verdict: enough ? "enough" : "measure-more",
      advice: [found, advice, (!advice || own.total > part) && `With that phase as it is: ${own.advice}`].filter(
        Boolean,
      ).join(" "),
    },
  };
}

/** Whether a plane's polarisations are along x and y, and it faces +z. */
function isUpright([first, second]: Vector[]): boolean {
  return Math.max(Math.abs(first[0]), Math.abs(first[1])) * cross(first, second)[2] > 0.999;
}

/** The changes without what only turns the phase of a position's field, or of one of its polarisations. */
function levelChanges(result: Transformation, { changes, along }: Doubt): Changes {
  const joined = sharesPhase(result.samples);
  return async (points, run) => {
    const read = along && !joined && points.zone !== "near" ? inChannels(points, along, result.valid!.axis) : points;
    const field = Matrix.vector((await result.fieldAt(read, run)).values), groups = openPhases(read, joined);
    return (await changes(read, run)).map((change) => {
      const turned = turnedOnto(Matrix.vector(change).add(field), field, groups).add(field, -1).data as Float64Array;
      return read === points ? turned : alongPoints(turned, read, points);
    });
  };
}

/** The same directions, each read along the plane's two polarisations as Ludwig's third definition carries them there. */
function inChannels({ zone, positions }: Points, along: Vector[], normal: Vector): Points {
  const positionOf = new Uint32Array(2 * positions.length / 3).map((_, reading) => reading >> 1);
  const polarisations = Array.from(positionOf).flatMap((position, reading) => {
    const direction = vectorAt(positions, position), own = along[reading % 2];
    return unit(
      subtract(own, scale(add(direction, normal), dot(direction, own) / (1 + 1e-12 + dot(direction, normal)))),
    );
  });
  return { zone, positions, positionOf, polarisations: Float64Array.from(polarisations) };
}

/** Pairs of readings `inChannels`, as the readings of the points themselves. */
function alongPoints(values: Float64Array, read: Points, { positionOf, polarisations }: Points): Float64Array {
  return new Float64Array(2 * positionOf.length).map((_, at) => {
    const wanted = vectorAt(polarisations, at >> 1), first = 2 * positionOf[at >> 1];
    const part = (reading: number): number =>
      dot(wanted, vectorAt(read.polarisations, reading)) * values[2 * reading + at % 2];
    return part(first) + part(first + 1);
  });
}
