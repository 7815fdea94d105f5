/** What is drawn over a 3D view: its marked places, its axes and its scale. */

import { range } from "d3";
import type { VNode } from "preact";
import type { Vector } from "../../lib/common/vector.ts";
import { significant } from "../format.ts";
import { INK, MUTED } from "./colours.ts";
import type { Frame } from "./drawing.ts";
import { boxAbout, drawLabels, HALO, Room } from "./labels.tsx";

/** A marked place as it is seen, in pixels. */
export interface Spot {
  x: number;
  y: number;
  label?: string;
  /** Whether a surface lies between it and the viewer. */
  hidden: boolean;
}

export const SPOT_RADIUS = 4.5;

/** A dot at each place, or a ring if it is hidden, with its label clear of the axes and the scale bar. */
export function Spots({ spots, colour, frame }: { spots: Spot[]; colour: string; frame: Frame }): VNode {
  const labels = spots.flatMap(({ x, y, label }) => label === undefined ? [] : [{ text: label, x, y }]);
  const corners = [
    { left: frame.left, right: frame.left + 78, top: frame.bottom - 78, bottom: frame.bottom },
    { left: frame.right - 96, right: frame.right, top: frame.bottom - 30, bottom: frame.bottom },
  ];
  return (
    <>
      {spots.map(({ x, y, hidden }, i) => (
        <g key={i} transform={`translate(${x.toFixed(1)} ${y.toFixed(1)})`}>
          <circle
            r={SPOT_RADIUS - 0.5}
            fill={hidden ? "none" : colour}
            stroke={hidden ? colour : "white"}
            stroke-width="1.2"
          />
        </g>
      ))}
      {drawLabels(labels, SPOT_RADIUS, frame, corners)}
    </>
  );
}

/** The three axes from one point. One that points at the viewer has no direction to label. */
export function Triad({ axes: [right, down], x, y }: { axes: Vector[]; x: number; y: number }): VNode {
  const room = new Room(boxAbout(0, 0, 80));
  const length = (k: number): number => Math.hypot(right[k], down[k]);
  const named = range(3).filter((k) => length(k) > 0.15).sort((a, b) => length(b) - length(a))
    .map((k) => ({ name: "xyz"[k], at: [right[k], down[k]].map((part) => part * (22 + 8 / length(k))) }))
    .filter(({ at }) => room.claim([boxAbout(at[0], at[1], 10, 15)]));
  return (
    <g transform={`translate(${x} ${y})`} font-size="12" text-anchor="middle">
      <path
        d={range(3).map((k) => `M0 0L${(22 * right[k]).toFixed(1)} ${(22 * down[k]).toFixed(1)}`).join("")}
        stroke={MUTED}
        stroke-width="1.3"
      />
      {named.map(({ name, at }) => (
        <text key={name} x={at[0].toFixed(1)} y={(at[1] + 4).toFixed(1)} {...HALO}>{name}</text>
      ))}
    </g>
  );
}

export function ScaleBar({ pixelsPerMetre, right, y }: { pixelsPerMetre: number; right: number; y: number }): VNode {
  const longest = 80 / pixelsPerMetre, decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((multiple) => multiple * decade <= longest) ?? 1);
  return (
    <g>
      <path d={`M${right} ${y - 4}v4h${(-length * pixelsPerMetre).toFixed(1)}v-4`} fill="none" stroke={INK} />
      <text x={right} y={y - 9} text-anchor="end" font-size="11" {...HALO}>{significant(length)} m</text>
    </g>
  );
}
