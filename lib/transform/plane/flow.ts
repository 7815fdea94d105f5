/** Whether a plane's waves spread out, as an antenna's do, or close in, as they do in the other time convention. */
import { fallsAtEdge } from "./beam.ts";
import { period } from "./bins.ts";
import type { PlanarScan } from "./scan.ts";
import { surveyOf } from "./survey.ts";

/** What some readings say of their time convention. "doubtful": the other one, or else an unusual measurement. */
export type Evidence = "sound" | "conjugated" | "doubtful";

/** The direction of the waves through a band of columns or rows. */
interface Flow {
  /** The sine of its angle from the normal along the axis, and that sine's standard error. */
  sine: number;
  error: number;
  /** The band's coordinate, in metres. */
  place: number;
}

/** The bands on each side of the middle. */
const BANDS = 6;

/** What is this many standard errors from nothing is not noise. */
const SIGNIFICANT = 4;

/** Nor are so many products whose sum is this share of the sum of their sizes, even if a few of them rule it. */
const ALIGNED = { fewest: 10, share: 0.9 };

/** The sine of a steeper wave than a focusing antenna sends through the edge of a scan. */
const STEEP = 0.65;

/** A focus within these factors of the origin's distance is at the antenna: surely, and perhaps. */
const AT_ORIGIN = { surely: 1.25, perhaps: 2 };

/**
 * Outside an antenna's own outline its waves spread, even if its beam is collimated or focused. So the outermost
 * readings that stand above the noise tell the convention. Where they close in, the scan is conjugated if the field
 * then comes to a focus at the origin, and if as it stands it would take an antenna wider than the scan, and steep waves.
 */
export function evidenceOfPlane(scan: PlanarScan): Evidence | undefined {
  const { lattice: { middle, counts, steps }, k } = scan, wavelength = 2 * Math.PI / k, origin = middle[2];
  const axes = [0, 1].flatMap((axis) => {
    const [low, high] = [-1, 1].map((side) => outermostFlow(scan, axis, side));
    if (!low || !high) return [];

    const spread = high.sine - low.sine, width = high.place - low.place;
    const least = Math.max(SIGNIFICANT * Math.hypot(low.error, high.error), wavelength / width);
    const aperture = width + origin * (Math.tan(Math.asin(low.sine)) - Math.tan(Math.asin(high.sine)));
    const unlikely = spread < -2 * STEEP && aperture > counts[axis] * steps[axis];
    const inwards = low.sine > 0 && high.sine < 0;
    return Math.abs(spread) > least ? [{ spread, unlikely, inwards }] : [];
  });
  const spreading = axes.filter(({ spread }) => spread > 0).length;
  if (spreading > 0) return spreading === axes.length ? "sound" : undefined;

  const ahead = -surveyOf(scan).focus,
    within = (factor: number): boolean => ahead > origin / factor && ahead < origin * factor;
  if (within(AT_ORIGIN.surely) && axes.some(({ unlikely }) => unlikely) && fallsAtEdge(scan)) return "conjugated";
  if (within(AT_ORIGIN.perhaps)) return "doubtful";

  // An echo can rule the weak readings at some edges, but not the strong ones that set the focus.
  const enclosed = axes.filter(({ inwards }) => inwards).length === 2;
  return enclosed || (axes.length > 0 && ahead > 0) ? "doubtful" : undefined;
}

/** The flow nearest to an edge that is neither noise nor, for all that the steps tell, an alias. */
function outermostFlow(scan: PlanarScan, axis: number, side: number): Flow | undefined {
  const pairs = scan.lattice.counts[axis] - 1, depth = Math.ceil(pairs / (2 * BANDS));
  for (let outside = 0; outside + depth <= pairs / 2; outside += depth) {
    const flow = flowThrough(scan, axis, side < 0 ? outside : pairs - outside - depth, depth);
    if (flow && Math.abs(flow.sine) < Math.min(1, period(scan, axis) - 1)) return flow;
  }
}

/** From the step of phase between neighbours, −k·Δ·sine, over `depth` pairs of lines from the `first`. */
function flowThrough(
  { lattice, k, readings }: PlanarScan,
  axis: number,
  first: number,
  depth: number,
): Flow | undefined {
  const { counts, steps } = lattice, [along, across] = axis ? [counts[0], 1] : [1, counts[0]];
  let re = 0, im = 0, reSquares = 0, imSquares = 0, mixed = 0, size = 0;
  for (const own of readings) {
    for (let line = first; line < first + depth; line++) {
      for (let other = 0; other < counts[1 - axis]; other++) {
        const at = 2 * (line * along + other * across), next = at + 2 * along;
        const x = own[at] * own[next] + own[at + 1] * own[next + 1];
        const y = own[at] * own[next + 1] - own[at + 1] * own[next];
        re += x;
        im += y;
        reSquares += x * x;
        imSquares += y * y;
        mixed += x * y;
        size += Math.sqrt(x * x + y * y);
      }
    }
  }

  // Random phases would sum to the root of the squares. Those across the sum's own phase make that uncertain.
  const square = re * re + im * im, turn = k * steps[axis];
  const aligned = depth * counts[1 - axis] >= ALIGNED.fewest && square > (ALIGNED.share * size) ** 2;
  if (!aligned && !(square > (SIGNIFICANT ** 2 / 2) * (reSquares + imSquares))) return undefined;
  const scatter = Math.sqrt(Math.max(0, im * im * reSquares + re * re * imSquares - 2 * re * im * mixed)) / square;
  return { sine: -Math.atan2(im, re) / turn, error: scatter / turn, place: (first + depth / 2) * steps[axis] };
}
