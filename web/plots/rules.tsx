import type { VNode } from "preact";
import type { Ruler } from "./axes.tsx";
import { INK, MUTED } from "./colours.ts";
import type { Frame } from "./drawing.ts";

/** A labelled line across a chart, at a value of one axis. */
export interface Rule {
  axis: "x" | "y";
  value: number;
  label: string;
}

/** In pixels: labels of parallel rules that are closer than this could touch. */
const CLEARANCE = 30;

/** Each label stands at the top or the right of its line, or at the other end if an earlier one is in the way. */
export function drawRules(rules: Rule[], x: Ruler, y: Ruler, frame: Frame): VNode[] {
  const placeOf = ({ axis, value }: Rule): number => (axis === "x" ? x : y).scale(value);
  return rules.map((rule, i) => {
    const at = placeOf(rule), upright = rule.axis === "x";
    const crowded = rules.slice(0, i).some((other) =>
      other.axis === rule.axis && Math.abs(placeOf(other) - at) < CLEARANCE
    );
    const beside = at + (at - (upright ? frame.left : frame.top) < 16 ? 12 : -4);
    const place = upright
      ? `translate(${beside} ${crowded ? frame.bottom - 5 : frame.top + 5}) rotate(-90)`
      : `translate(${crowded ? frame.left + 5 : frame.right - 5} ${beside})`;
    return (
      <g key={i}>
        <path
          d={upright ? `M${at} ${frame.top}V${frame.bottom}` : `M${frame.left} ${at}H${frame.right}`}
          stroke={MUTED}
          stroke-dasharray="3 3"
        />
        <text
          transform={place}
          text-anchor={crowded ? "start" : "end"}
          font-size="11"
          fill={INK}
          stroke="white"
          stroke-width="3"
          paint-order="stroke"
        >
          {rule.label}
        </text>
      </g>
    );
  });
}
