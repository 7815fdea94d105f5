/** What the removal of the room's echoes adds to a result. */
import { percentBeside, rounded } from "../common/wording.ts";
import { evenDirections } from "../pattern/directions.ts";
import { decibels } from "../pattern/directivity.ts";
import { withErrorOfSize } from "../pattern/error_draws.ts";
import type { Field } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Region } from "../pattern/region.ts";
import { meanSquare } from "../measurement/coverage.ts";
import type { Removal, RoomEcho } from "./remove.ts";

/** A fit or a transform. */
export interface Judged extends Radiator {
  samples: Field;
  estimate: { total: number; strayLevelDb: number; verdict: string; advice: string };
  corrections?: { room?: RoomEcho[] };
  uncertaintyAt?(...args: Parameters<NonNullable<Radiator["errorsAt"]>>): Promise<Float64Array>;
}

/** What a result is judged by. */
export interface Aim {
  /** The directions that its estimate is for, if not all. */
  region?: Region;
  /** The estimated error that counts as enough. */
  target: number;
}

/** Enough for the mean power of a pattern, to the accuracy of an estimate. */
const DIRECTIONS = 400;

/** The result with its echoes named, and the doubt of their removal in its estimate and its draws. */
export async function withRemoval<R extends Judged>(result: R, { echoes, doubt }: Removal, aim: Aim): Promise<R> {
  const rmsOver = async (region: Region): Promise<number> =>
    Math.sqrt(2 * meanSquare(await result.fieldAt(evenDirections(DIRECTIONS, region))));

  // An echo is as strong in a weak region as anywhere.
  const end = result.floor ? 90 : 180, size = doubt * await rmsOver({ theta: [0, end] });
  const { region } = aim, theta = region?.theta.map((angle) => Math.min(angle, end)) as Region["theta"] | undefined;
  const share = theta ? size / await rmsOver({ ...region, theta }) : doubt;

  const widened = withErrorOfSize(result, (theta) => theta <= end ? size : 0);
  const uncertaintyAt: Judged["uncertaintyAt"] = async (points, run) => {
    const draws = await widened.errorsAt!(points, run);
    const own = await result.uncertaintyAt!(points, run);
    return own.map((_, i) =>
      Math.hypot(...draws.flatMap((draw) => [draw[2 * i], draw[2 * i + 1]])) / draws.length ** 0.5
    );
  };
  return {
    ...widened,
    ...result.uncertaintyAt && { uncertaintyAt },
    corrections: { ...result.corrections, ...echoes.length > 0 && { room: echoes } },
    estimate: estimateWith(result.estimate, echoes, share, aim.target),
  };
}

function estimateWith(own: Judged["estimate"], echoes: RoomEcho[], share: number, target: number): Judged["estimate"] {
  const total = Math.hypot(own.total, share);
  const named = echoes.map(({ delayNs, levelDb }) => `${levelDb.toFixed(0)} dB at ${rounded(delayNs)} ns`);
  const inAll = `which makes the error about ${percentBeside(total, target)} in all`;
  const sentence = echoes.length === 0
    ? `The room's echoes could not be removed at this frequency, ${inAll}. Read all frequencies at the same points.`
    : `The room's echoes were removed: ${named.join(", ")}.` +
      (share > own.total / 3 ? ` That is not exact, ${inAll}.` : "");

  const spoilt = own.verdict === "enough" && total > target;
  const remedy = echoes.length > 0 ? " Measure a wider band, in finer steps." : "";
  return {
    ...own,
    total,
    strayLevelDb: own.strayLevelDb + (own.total > 0 ? decibels((total / own.total) ** 2) : 0),
    verdict: spoilt ? "measure-more" : own.verdict,
    advice: spoilt ? sentence + remedy : `${own.advice} ${sentence}`,
  };
}
