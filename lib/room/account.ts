/** What the removal of the room's echoes adds to a result. */
import type { RunOptions } from "../common/run.ts";
import { percentBeside } from "../common/wording.ts";
import { rowPowers } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { evenDirections } from "../pattern/directions.ts";
import { decibels } from "../pattern/directivity.ts";
import { withErrorOfSize } from "../pattern/error_draws.ts";
import type { Field, Points } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Region } from "../pattern/region.ts";
import { meanSquare } from "../measurement/coverage.ts";
import { gateName } from "./gate.ts";
import type { Removal, RoomEcho } from "./remove.ts";
import type { TimeResponse } from "./response.ts";

/** What a result of a band says of the room. */
export interface RoomFindings {
  /** The echoes that were removed. */
  corrections?: { room?: RoomEcho[] };
  /** Its port's response in time, where the band tells it. */
  response?: TimeResponse;
}

/** @internal A fit or a transform. */
export interface Judged extends Radiator, RoomFindings {
  samples: Field;
  estimate: Estimate;
  errorsAt?(points: Points, options?: { cause?: string } & RunOptions): Promise<Float64Array[]>;
  uncertaintyAt?(points: Points, options?: RunOptions): Promise<Float64Array>;
}

interface Estimate {
  total: number;
  parts?: { model: number };
  causes?: Record<string, number>;
  strayLevelDb: number;
  verdict: string;
  advice: string;
}

/** What a result is judged by. */
export interface Aim {
  /** The directions that its estimate is for, if not all. */
  region?: Region;
  /** The estimated error that counts as enough. */
  target: number;
}

export const REMEDY = "Measure a wider band in finer steps, or put absorber where the echoes come from.";

/** Enough for the mean power of a pattern, to the accuracy of an estimate. */
const DIRECTIONS = 400;

/** The result with its echoes named, and the doubt of their removal in its estimate and its draws. */
export async function withRemoval<R extends Judged>(result: R, removal: Removal, aim: Aim): Promise<R> {
  const { echoes, doubt, response } = removal;
  if (isUntouched(removal)) return { ...result, response };

  const rmsOver = async (region: Region): Promise<number> =>
    Math.sqrt(2 * meanSquare(await result.fieldAt(evenDirections(DIRECTIONS, region))));

  // An echo is as strong in a weak region as anywhere.
  const end = result.floor ? 90 : 180, size = doubt * await rmsOver({ theta: [0, end] });
  const { region } = aim, theta = region?.theta.map((angle) => Math.min(angle, end)) as Region["theta"] | undefined;
  const share = theta ? size / await rmsOver({ ...region, theta }) : doubt;

  const added = (radiator: Judged): Judged => withErrorOfSize(radiator, (theta) => theta <= end ? size : 0);
  const errorsAt: Judged["errorsAt"] = (points, run) =>
    ((run?.cause ?? "room") === "room" ? added(result) : result).errorsAt!(points, run);
  const uncertaintyAt: Judged["uncertaintyAt"] = async (points, run) => {
    const draws = await errorsAt(points, run);
    return rowPowers(Matrix.beside(draws.map(Matrix.vector))).map(Math.sqrt);
  };
  return {
    ...result,
    response,
    errorsAt,
    ...result.uncertaintyAt && { uncertaintyAt },
    corrections: { ...result.corrections, ...echoes.length > 0 && { room: echoes } },
    estimate: estimateWith(result.estimate, removal, share, aim.target),
  };
}

/** The same for a far field that is taken as it is. It has no estimate of its own, so its noise is added too. */
export function farWithRemoval(radiator: Radiator, removal: Removal): Radiator & RoomFindings {
  const { field, echoes, doubt, noise = 0, response } = removal;
  if (isUntouched(removal)) return { ...radiator, response };

  const size = Math.hypot(doubt, noise) * Math.sqrt(2 * meanSquare(field)), end = radiator.floor ? 90 : 180;
  return {
    ...withErrorOfSize(radiator, (theta) => theta <= end ? size : 0),
    response,
    ...echoes.length > 0 && { corrections: { room: echoes } },
  };
}

function isUntouched({ echoes, doubt, response }: Removal): boolean {
  return echoes.length === 0 && doubt === 0 && !response?.gate;
}

export function echoesInWords(echoes: RoomEcho[]): string {
  return echoes.map(({ delayNs, levelDb }) => `${levelDb.toFixed(0)} dB at ${delayNs.toFixed(1)} ns`).join(", ");
}

function estimateWith(own: Estimate, { echoes, response }: Removal, share: number, target: number): Estimate {
  const total = Math.hypot(own.total, share);
  const inAll = `which makes the error about ${percentBeside(total, target)} in all`;
  const done = response?.gate
    ? `The gate kept the delays of ${gateName(response.gate)}.`
    : `The room's echoes were removed: ${echoesInWords(echoes)}.`;
  const sentence = !response
    ? `The room's echoes could not be removed at this frequency, ${inAll}. Read all frequencies at the same points.`
    : done + (share > own.total / 3 ? ` That is not exact, ${inAll}.` : "");

  const spoilt = own.verdict === "enough" && total > target;
  const remedy = response ? ` ${REMEDY}` : "";
  return {
    ...own,
    total,
    ...own.parts && { parts: { ...own.parts, model: Math.hypot(own.parts.model, share) } },
    ...own.causes && { causes: { ...own.causes, room: share } },
    strayLevelDb: own.strayLevelDb + (own.total > 0 ? decibels((total / own.total) ** 2) : 0),
    verdict: spoilt ? "measure-more" : own.verdict,
    advice: spoilt ? sentence + remedy : `${own.advice} ${sentence}`,
  };
}
