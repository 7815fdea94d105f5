import { extent, least, range } from "d3";
import { significant } from "../format.ts";
import { Axes, type Axis, axisTitle, ruler } from "./axes.tsx";
import { BLUE, GREY, INK, VERMILION } from "./colours.ts";
import { contains, dotsPath, type Drawing, type Frame, plotHeightAt } from "./drawing.ts";
import { legend, type LegendEntry, Mark } from "./legend.tsx";

/** Where samples lie, in two coordinates that suit the scan. */
export interface Scatter {
  title: string;
  x: Axis;
  y: Axis;
  /** x and y of each position. */
  places: Float32Array;
  /** x and y of each position with a bad reading. */
  bad?: Float32Array;
  /** Whether the positions are joined in their order, as the positioner's path. */
  joined?: boolean;
  /** With θ on the y axis, the angle beyond which nothing is measured. */
  thetaMax?: number;
}

/** Positions as dots. An axis of θ runs downward, as on the maps. */
export function drawScatter(scatter: Scatter, width: number): Drawing {
  const pairs = (flat: Float32Array = new Float32Array()): [number, number][] =>
    range(flat.length / 2).map((i) => [flat[2 * i], flat[2 * i + 1]]);
  const places = pairs(scatter.places), bad = pairs(scatter.bad), { thetaMax } = scatter;
  const entries: LegendEntry[] = [{ name: "Sample", colour: BLUE, style: "dots" }];
  if (scatter.joined) entries.push({ name: "Order of travel", colour: GREY, style: "solid" });
  if (bad.length) entries.push({ name: "Bad reading", colour: VERMILION, style: "crosses" });
  if (thetaMax !== undefined) entries.push({ name: "Not measured", colour: GREY, style: "area" });
  const key = legend(entries, width < 420 ? 8 : 54, width - 8), top = key.height;
  const frame: Frame = { left: 54, right: width - 14, top, bottom: top + plotHeightAt(width) };
  const span = (axis: 0 | 1): [number, number] => extent(places, (place) => place[axis]) as [number, number];
  const x = ruler(scatter.x, span(0), [frame.left, frame.right], 56);
  const y = ruler(scatter.y, span(1), scatter.y.ticks === "angle" ? [top, frame.bottom] : [frame.bottom, top], 34);
  const toPixels = ([u, v]: [number, number]): [number, number] => [x.scale(u), y.scale(v)];
  const pixels = places.map(toPixels);
  const size = Math.min(
    6,
    Math.max(1.3, 0.4 * Math.sqrt((frame.right - frame.left) * (frame.bottom - top) / places.length)),
  );
  const body = (
    <>
      {key.body}
      <Axes frame={frame} x={x} y={y} grid={places.length < 1000} />
      {thetaMax !== undefined && (
        <path
          d={`M${frame.left} ${y.scale(thetaMax)}H${frame.right}V${frame.bottom}H${frame.left}Z`}
          fill={GREY}
          fill-opacity="0.2"
        />
      )}
      {scatter.joined && (
        <path
          d={travelPath(pixels, scatter.x.ticks === "angle" ? (frame.right - frame.left) / 2 : Infinity)}
          fill="none"
          stroke={GREY}
        />
      )}
      <path d={dotsPath(pixels)} stroke={BLUE} stroke-width={size.toFixed(1)} stroke-linecap="round" />
      {bad.length > 0 && <Mark colour={VERMILION} style="crosses" line="" places={bad.map(toPixels)} />}
    </>
  );
  return {
    height: frame.bottom + 40,
    body,
    table: () => [[axisTitle(scatter.x), axisTitle(scatter.y)], ...places],
    read(px, py) {
      const i = least(range(pixels.length), (i) => Math.hypot(pixels[i][0] - px, pixels[i][1] - py));
      if (i === undefined || !contains(frame, px, py)) return undefined;
      return {
        heading: "Nearest sample",
        values: [scatter.x, scatter.y].map((axis, k) => ({
          name: axisTitle(axis),
          text: significant(places[i][k], 4),
        })),
        marker: <circle cx={pixels[i][0]} cy={pixels[i][1]} r="6" fill="none" stroke={INK} />,
      };
    },
  };
}

/** Steps wider than `seam` pixels cross φ = 0, and are left undrawn. */
function travelPath(pixels: [number, number][], seam: number): string {
  return pixels.map(([x, y], i) =>
    `${i && Math.abs(x - pixels[i - 1][0]) < seam ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`
  ).join("");
}
