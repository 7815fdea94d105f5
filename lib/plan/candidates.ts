/** The places among which a plan chooses. */
import { InputError } from "../common/errors.ts";
import { add, distance, scale, type Vector, vectorAt } from "../common/vector.ts";
import type { Field, Points } from "../pattern/field.ts";
import { anglesOf, wrapPhi } from "../pattern/grid.ts";
import { selectPositions } from "../pattern/select.ts";
import { placeOf } from "../measurement/coverage.ts";

const MOST_GAPS = 2000;

/** The points without the readings that they may carry. */
export function barePoints(points: Points): Points {
  const { values: _values, frequency: _frequency, ...bare } = points as Field;
  return bare;
}

/** Each place once, as a group of one position, without those that are measured already. */
export function singlePlaces(candidates: Points, measured?: Points): number[][] {
  const count = (points?: Points): number[] => [...Array((points?.positions.length ?? 0) / 3).keys()];
  const seen = new Set(count(measured).map((i) => placeOf(measured!, i)));
  return count(candidates).filter((i) => seen.size < seen.add(placeOf(candidates, i)).size).map((i) => [i]);
}

/** The positions of each cut of constant φ, by rising θ. */
export function wholeCuts(candidates: Points): number[][] {
  const angles = Array.from({ length: candidates.positions.length / 3 }, (_, i) => anglesOf(candidates, i));
  const byPhi = Map.groupBy(angles.keys(), (i) => Math.round(wrapPhi(angles[i][1]) * 100));
  const cuts = [...byPhi.values()].filter((cut) => cut.length > 2);
  if (cuts.length > 0) return cuts.map((cut) => cut.sort((a, b) => angles[a][0] - angles[b][0]));
  throw new InputError("The candidates do not lie on cuts of constant φ.", {
    file: candidates.file,
    remedy: "Give candidates on a grid of θ and φ, or leave out the option `cuts`.",
  });
}

/** Points half-way from each position to its nearest few, read in the same way: within reach of any positioner. */
export function gapsBetween(points: Points): Points {
  const sites = singlePlaces(points).flat(), at = (i: number): Vector => vectorAt(points.positions, i);
  const gaps = sites.filter((_, n) => n % Math.ceil(sites.length / MOST_GAPS) === 0).flatMap((from) => {
    const ranges = Float64Array.from(sites, (to) => distance(at(from), at(to)));
    const reach = ranges.toSorted()[Math.min(4, sites.length - 1)];
    return sites.filter((to, n) => to !== from && ranges[n] <= reach).map((to) => ({ from, to }));
  });
  const { angles: _angles, ...copies } = selectPositions(barePoints(points), gaps.map(({ from }) => from));
  return { ...copies, positions: Float64Array.from(gaps.flatMap(({ from, to }) => scale(add(at(from), at(to)), 0.5))) };
}
