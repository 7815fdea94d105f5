import { range, type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3";
import type { VNode } from "preact";
import { significant } from "../format.ts";
import { GREY, GRID, INK, MUTED } from "./colours.ts";
import type { Frame } from "./drawing.ts";
import { tickLabels } from "./labels.tsx";
import { textWidth } from "./text.ts";

export interface Axis {
  label: string;
  unit?: string;
  /** By default, round numbers that hold the data. */
  domain?: [number, number];
  /** The least span of such a domain, so that a figure which hardly changes is drawn flat. */
  leastSpan?: number;
  /** Whether such a domain leaves room beyond the data, so that a bound does not lie on the frame. */
  padded?: boolean;
  log?: boolean;
  /** "angle" puts ticks at multiples of 30°, 45° or 90° where they suit; "whole" at integers only. */
  ticks?: "angle" | "whole";
}

/** An axis laid over a range of pixels. */
export interface Ruler {
  axis: Axis;
  scale: ScaleContinuousNumeric<number, number>;
  ticks: number[];
}

export function axisTitle({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

/** Lays an axis over `pixels`, with ticks about `spacing` pixels apart. `extent` is that of the data. */
export function ruler(axis: Axis, extent: [number, number], pixels: [number, number], spacing: number): Ruler {
  const wanted = Math.max(2, Math.abs(pixels[1] - pixels[0]) / spacing);
  let [low, high] = axis.domain ?? extent;
  const lacking = Math.max(axis.padded ? (high - low) / 20 : 0, (axis.leastSpan ?? 0) - (high - low));
  [low, high] = [low - lacking / 2, high + lacking / 2];
  if (low === high) [low, high] = axis.log ? [low / 2, high * 2] : [low - 1, high + 1];
  const scale = (axis.log ? scaleLog() : scaleLinear()).domain([low, high]).range(pixels);
  if (!axis.domain) scale.domain(axis.log ? [roundLog(low, -1), roundLog(high, 1)] : scale.nice(wanted).domain());
  [low, high] = scale.domain();
  let ticks = axis.log ? logTicks(low, high, wanted) : scale.ticks(wanted);
  if (axis.ticks === "whole") ticks = ticks.filter(Number.isInteger);
  if (axis.ticks === "angle" && high - low > 120) {
    const step = [30, 45, 60, 90].find((step) => (high - low) / step <= wanted) ?? 90;
    ticks = range(Math.ceil(low / step) * step, high + 1e-9, step);
  }
  return { axis, scale, ticks };
}

/** The next 1, 2 or 5 times a power of ten, upward or downward. */
function roundLog(value: number, direction: 1 | -1): number {
  const steps = [1, 2, 5, 10].map((multiple) => multiple * 10 ** Math.floor(Math.log10(value)));
  return (direction > 0 ? steps.find((step) => step >= value) : steps.findLast((step) => step <= value)) ?? value;
}

function logTicks(low: number, high: number, wanted: number): number[] {
  const first = Math.floor(Math.log10(low)), last = Math.ceil(Math.log10(high)), decades = Math.log10(high / low);
  const multiples = 3 * decades <= Math.max(wanted + 1, 6) ? [1, 2, 5] : [1];
  return range(last, first - 1, -Math.ceil(decades / (wanted + 1)))
    .flatMap((power) => multiples.map((multiple) => Number(`${multiple}e${power}`)))
    .filter((tick) => tick >= low * 0.999 && tick <= high * 1.001);
}

function tickLabel({ axis, ticks }: Ruler, tick: number): string {
  if (!axis.log || Math.min(...ticks) >= 1e-4) return significant(tick, 7);
  return tick === 1 ? "1" : tick.toExponential().replace("-", "−").replace("+", "");
}

/** The width of the widest label of an axis's ticks. */
export function tickWidth(ruler: Ruler): number {
  return Math.max(0, ...ruler.ticks.map((tick) => textWidth(tickLabel(ruler, tick), 11)));
}

/** The frame, ticks and titles of a plot, over a grid if asked. */
export function Axes({ frame, x, y, grid }: { frame: Frame; x: Ruler; y: Ruler; grid?: boolean }): VNode {
  const { left, right, top, bottom } = frame;
  const across = (tick: number): string => x.scale(tick).toFixed(1);
  const up = (tick: number): string => y.scale(tick).toFixed(1);
  const lines = (xFrom: number, xTo: number, yFrom: number, yTo: number): string =>
    x.ticks.map((tick) => `M${across(tick)} ${yFrom}V${yTo}`).join("") +
    y.ticks.map((tick) => `M${xFrom} ${up(tick)}H${xTo}`).join("");
  const labelled = tickLabels(x.ticks.map((tick) => ({ text: tickLabel(x, tick), x: x.scale(tick) })), 11, [
    0,
    right + 14,
  ]);
  const titleX = left - Math.max(42, tickWidth(y) + 12);
  return (
    <g fill={MUTED} font-size="11">
      {grid && <path d={lines(left, right, top, bottom)} stroke={GRID} fill="none" />}
      <path
        d={`M${left} ${top}H${right}V${bottom}H${left}Z${lines(left - 4, left, bottom, bottom + 4)}`}
        stroke={GREY}
        fill="none"
      />
      {labelled.map(({ text, x }) => (
        <text key={text} x={x.toFixed(1)} y={bottom + 18} text-anchor="middle">{text}</text>
      ))}
      {y.ticks.map((tick) => (
        <text key={tick} x={left - 7} y={up(tick)} dy="0.34em" text-anchor="end">{tickLabel(y, tick)}</text>
      ))}
      <g fill={INK} font-size="12" text-anchor="middle">
        <text x={(left + right) / 2} y={bottom + 35}>{axisTitle(x.axis)}</text>
        <text transform={`translate(${titleX} ${(top + bottom) / 2}) rotate(-90)`}>{axisTitle(y.axis)}</text>
      </g>
    </g>
  );
}
