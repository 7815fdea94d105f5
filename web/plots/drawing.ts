import type { VNode } from "preact";

/** What a plot says of the place under the pointer. */
export interface Readout {
  heading: string;
  /** Why the values there cannot be trusted. */
  caution?: string;
  values: { name: string; text: string; colour?: string }[];
  /** Drawn over the plot, to show where the values were read. */
  marker?: VNode;
}

/** A plot at one width: the contents of an `<svg>`, and the numbers behind them. */
export interface Drawing {
  height: number;
  body: VNode;
  /** A header row, then the data. */
  table(): (string | number)[][];
  /** At a place in the drawing's own pixels. */
  read?(x: number, y: number): Readout | undefined;
}

/** The plotting area inside a drawing, in pixels. */
export interface Frame {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** Shared, so that plots side by side line up. */
export function plotHeightAt(width: number): number {
  return Math.round(Math.min(280, Math.max(190, 0.44 * width)));
}

export function contains(frame: Frame, x: number, y: number): boolean {
  return x >= frame.left && x <= frame.right && y >= frame.top && y <= frame.bottom;
}

/** A path that draws a dot at each place when stroked with round caps: far smaller than as many circles. */
export function dotsPath(places: Iterable<readonly [number, number]>): string {
  return [...new Set(Array.from(places, ([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}h0`))].join("");
}
