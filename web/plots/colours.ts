import { interpolateInferno, interpolateSinebow, interpolateViridis, range, rgb } from "d3";

/** From Okabe and Ito's palette, which readers with any common colour blindness can tell apart. */
export const BLUE = "#0072b2";
export const VERMILION = "#d55e00";
export const GREEN = "#009e73";
export const ORANGE = "#e69f00";
export const SKY = "#56b4e9";

export const INK = "#1c2733";
export const MUTED = "#5a6775";
export const GREY = "#8a95a1";
export const GRID = "#e4e8ec";

const LINE_COLOURS = [BLUE, ORANGE, GREEN, "#cc79a7", SKY];
const LINE_STYLES = ["solid", "dashed", "dotted"] as const;

/** The look of one line among many. Neighbours differ in both colour and dash. */
export function lineLook(index: number): { colour: string; style: typeof LINE_STYLES[number] } {
  return { colour: LINE_COLOURS[index % LINE_COLOURS.length], style: LINE_STYLES[index % LINE_STYLES.length] };
}

export type Rgb = readonly [number, number, number];

/** The first two rise steadily in lightness, so they also survive a monochrome printer. The ends of the last meet. */
export type RampName = "viridis" | "inferno" | "cyclic";

const RAMPS: Record<RampName, Rgb[]> = {
  viridis: range(256).map((i) => toRgb(interpolateViridis(i / 255))),
  // Its black end would hide the shading of a surface.
  inferno: range(256).map((i) => toRgb(interpolateInferno(0.15 + 0.82 * i / 255))),
  cyclic: range(256).map((i) => toRgb(interpolateSinebow(i / 255))),
};

/** A ramp stretched over a range of values. */
export interface ColourScale {
  ramp: RampName;
  domain: [number, number];
  label: string;
}

export function toRgb(colour: string): Rgb {
  const { r, g, b } = rgb(colour);
  return [r, g, b];
}

/** Values beyond the domain take the colour of its end. */
export function colourOf({ ramp, domain: [low, high] }: ColourScale, value: number): Rgb {
  return RAMPS[ramp][Math.round(255 * Math.min(1, Math.max(0, (value - low) / (high - low)))) || 0];
}
