import { range } from "d3";
import type { VNode } from "preact";
import type { Ruler } from "./axes.tsx";
import { MUTED } from "./colours.ts";
import type { Frame } from "./drawing.ts";
import { boxAbout, HALO, LINE_HEIGHT, Room } from "./labels.tsx";
import { textWidth } from "./text.ts";

/** A labelled line across a chart, at a value of one axis. */
export interface Rule {
  axis: "x" | "y";
  value: number;
  label: string;
}

const SIZE = 11;

/** Each label stands beside its line: at the top or the right, else at the other end, else wherever there is room. */
export function drawRules(rules: Rule[], x: Ruler, y: Ruler, frame: Frame): VNode[] {
  const room = new Room(frame);
  return rules.map(({ axis, value, label }, i) => {
    const upright = axis === "x", at = (upright ? x : y).scale(value), length = textWidth(label, SIZE) + 4;
    const [start, end] = upright
      ? [frame.top + 2 + length / 2, frame.bottom - 2 - length / 2]
      : [frame.right - 2 - length / 2, frame.left + 2 + length / 2];
    const alongs = [0, 1, ...range(0.1, 0.95, 0.1)].map((share) => start + share * (end - start));
    const sides = [-0.5, 0.5, -1.5, 1.5].map((lines) => at + lines * (LINE_HEIGHT + 0.1));
    const box = room.claim(
      sides.flatMap((side) =>
        alongs.map((along) =>
          upright ? boxAbout(side, along, LINE_HEIGHT, length) : boxAbout(along, side, length, LINE_HEIGHT)
        )
      ),
    );
    const middle = box && `translate(${(box.left + box.right) / 2} ${(box.top + box.bottom) / 2})`;
    return (
      <g key={i}>
        <path
          d={upright ? `M${at} ${frame.top}V${frame.bottom}` : `M${frame.left} ${at}H${frame.right}`}
          stroke={MUTED}
          stroke-dasharray="3 3"
        />
        {middle && (
          <text
            transform={upright ? `${middle} rotate(-90)` : middle}
            y="4"
            text-anchor="middle"
            font-size={SIZE}
            {...HALO}
          >
            {label}
          </text>
        )}
      </g>
    );
  });
}
