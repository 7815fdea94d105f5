import { scaleLinear } from "d3";
import type { VNode } from "preact";
import { significant } from "../format.ts";
import { colourOf, type ColourScale, INK, MUTED } from "./colours.ts";
import { tickLabels } from "./labels.tsx";
import { pngAddress, whiteBitmap } from "./png.ts";
import { textWidth, wrapText } from "./text.ts";

/** How a series is drawn. Each differs in shape, so that colour is never the only cue. */
export type Style = "solid" | "dashed" | "dotted" | "broad" | "area" | "patch" | Marker | `joined-${Marker}`;

type Marker = "dots" | "rings" | "crosses";

export interface LegendEntry {
  name: string;
  colour: string;
  style: Style;
}

/** Marks at places in pixels, and the line through them, whose path is `line`. */
export function Mark(
  { colour, style, line, places }: Omit<LegendEntry, "name"> & { line: string; places: [number, number][] },
): VNode {
  if (style === "area" || style === "patch") {
    return <path d={line} fill={colour} fill-opacity={style === "area" ? 0.2 : 1} />;
  }
  if (style === "broad") {
    return <path d={line} fill="none" stroke={colour} stroke-width="5" stroke-opacity="0.25" stroke-linejoin="round" />;
  }
  const each = (shape: string): string => places.map(([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}${shape}`).join("");
  const dashes = style === "dashed" ? "6 3" : style === "dotted" ? "2 2" : undefined;
  return (
    <g stroke={colour} fill="none" stroke-width="1.6" stroke-linejoin="round">
      {!/^(dots|rings|crosses)$/.test(style) && (
        <path d={line} stroke-width={style === "dotted" ? 1.2 : undefined} stroke-dasharray={dashes} />
      )}
      {style.endsWith("dots") && (
        <path d={each("h0")} stroke-width={places.length > 80 ? 3.5 : 5.5} stroke-linecap="round" />
      )}
      {style.endsWith("rings") && <path d={each("m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0")} stroke-width="1.2" />}
      {style.endsWith("crosses") && <path d={each("m-4-4l8 8m0-8l-8 8")} />}
    </g>
  );
}

const SIZE = 11.5;

/** A legend that wraps between `left` and `right`, from the top of the drawing down. A long name takes more lines. */
export function legend(entries: LegendEntry[], left: number, right: number): { height: number; body: VNode } {
  let x = left, y = 9;
  const items = entries.map(({ name, colour, style }) => {
    const lines = wrapText(name, SIZE, right - left - 24), width = 24 + textWidth(name, SIZE);
    if (x > left && x + width > right) [x, y] = [left, y + 17];
    const place = `translate(${Math.round(x)} ${y})`;
    x += width + 6;
    y += 15 * (lines.length - 1);
    return (
      <g key={place} transform={place}>
        <Mark
          colour={colour}
          style={style}
          line={style === "area" || style === "patch" ? "M0-5h18v10H0z" : "M0 0h18"}
          places={[[9, 0]]}
        />
        {lines.map((line, i) => <text key={i} x="23" y={15 * i} dy="0.34em">{line}</text>)}
      </g>
    );
  });
  return { height: y + 13, body: <g font-size={SIZE} fill={INK}>{items}</g> };
}

export const COLOUR_BAR_HEIGHT = 34;

/** A horizontal key to a colour scale, with its label on the left. */
export function ColourBar(
  { scale, left, right, top }: { scale: ColourScale; left: number; right: number; top: number },
): VNode {
  const lines = wrapText(scale.label, SIZE, right - left - 130);
  const start = Math.max(left + Math.max(...lines.map((line) => textWidth(line, SIZE))) + 14, right - 260);
  const place = scaleLinear(scale.domain, [start, right]), strip = whiteBitmap(128, 1);
  for (let i = 0; i < 128; i++) {
    strip.pixels.set(colourOf(scale, place.invert(start + (right - start) * i / 127)), 3 * i);
  }
  const ticks = place.ticks((right - start) / 50);
  const labels = tickLabels(ticks.map((tick) => ({ text: significant(tick, 5), x: place(tick) })), 11, [
    start - 12,
    right + 14,
  ]);
  return (
    <g font-size="11" fill={MUTED} text-anchor="middle">
      {lines.map((line, i) => (
        <text key={i} x={start - 14} y={top + 13 + 15 * i} text-anchor="end" font-size={SIZE} fill={INK}>{line}</text>
      ))}
      <image
        x={start}
        y={top + 4}
        width={right - start}
        height="10"
        preserveAspectRatio="none"
        href={pngAddress(strip)}
      />
      <path d={ticks.map((tick) => `M${place(tick).toFixed(1)} ${top + 14}v3`).join("")} stroke={MUTED} />
      {labels.map(({ text, x }) => <text key={text} x={x.toFixed(1)} y={top + 28}>{text}</text>)}
    </g>
  );
}
