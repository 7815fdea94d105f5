import { degrees, levelText } from "../format.ts";
import { Axes, ruler } from "./axes.tsx";
import { colourOf, type ColourScale, MUTED } from "./colours.ts";
import { contains, type Drawing, type Frame } from "./drawing.ts";
import { COLOUR_BAR_HEIGHT, ColourBar } from "./legend.tsx";
import { pngAddress, whiteBitmap } from "./png.ts";

/** Directions that are drawn but cannot be trusted, and why. */
export interface Doubt {
  name: string;
  covers(theta: number, phi: number): boolean;
}

/** A level in dB on a regular grid: `rows` values of θ from 0° to 180°, each with `columns` of φ from 0°. */
export interface SphereLevels {
  rows: number;
  columns: number;
  /** NaN where there is none. */
  levels: Float32Array;
  scale: ColourScale;
  /** The greatest θ that is drawn, in degrees. */
  horizon: number;
  doubt?: Doubt;
}

/** The sphere, with φ across and θ down. */
export function drawSphereMap(
  { columns, levels, scale, horizon, doubt, ...grid }: SphereLevels,
  width: number,
): Drawing {
  const top = COLOUR_BAR_HEIGHT + 4, plotWidth = width - 68, plotHeight = Math.round(Math.max(plotWidth / 2, 170));
  const frame: Frame = { left: 54, right: width - 14, top, bottom: top + plotHeight };
  const x = ruler({ label: "φ", unit: "°", domain: [0, 360], ticks: "angle" }, [0, 360], [frame.left, frame.right], 56);
  const y = ruler({ label: "θ", unit: "°", domain: [0, horizon], ticks: "angle" }, [0, 180], [top, frame.bottom], 28);
  const thetaStep = 180 / (grid.rows - 1), phiStep = 360 / columns;
  const rows = Math.floor(horizon / thetaStep + 1e-9) + 1;

  const doubtAt = (theta: number, phi: number): string | undefined =>
    doubt?.covers(theta, phi) ? doubt.name : undefined;

  // One pixel for each direction, centred on it, with φ = 0 repeated at 360°.
  const bitmap = whiteBitmap(columns + 1, rows);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column <= columns; column++) {
      const level = levels[row * columns + column % columns];
      if (Number.isNaN(level)) continue;
      const colour = colourOf(scale, level), pale = doubt?.covers(row * thetaStep, column * phiStep);
      bitmap.pixels.set(pale ? colour.map((part) => 150 + 0.4 * part) : colour, 3 * (row * (columns + 1) + column));
    }
  }
  const body = (
    <>
      <ColourBar scale={scale} left={4} right={frame.right} top={0} />
      <svg
        x={frame.left}
        y={top}
        width={plotWidth}
        height={plotHeight}
        viewBox={`0.5 0.5 ${columns} ${horizon / thetaStep}`}
        preserveAspectRatio="none"
      >
        <image width={columns + 1} height={rows} preserveAspectRatio="none" href={pngAddress(bitmap)} />
      </svg>
      {doubt && (
        <text x={frame.right} y={frame.bottom + 50} text-anchor="end" font-size="11" fill={MUTED}>
          Pale: {doubt.name.toLowerCase()}
        </text>
      )}
      <Axes frame={frame} x={x} y={y} />
    </>
  );
  return {
    height: frame.bottom + (doubt ? 56 : 40),
    body,
    table: () => [
      ["θ (°)", "φ (°)", scale.label, ...doubt ? ["Note"] : []],
      ...Array.from(
        levels.subarray(0, rows * columns),
        (level, i) => {
          const theta = Math.floor(i / columns) * thetaStep, phi = i % columns * phiStep;
          return [theta, phi, level, ...doubt ? [doubtAt(theta, phi) ?? ""] : []];
        },
      ),
    ],
    read(px, py) {
      if (!contains(frame, px, py)) return undefined;
      const row = Math.round(y.scale.invert(py) / thetaStep), column = Math.round(x.scale.invert(px) / phiStep);
      return {
        heading: `θ = ${degrees(row * thetaStep)}, φ = ${degrees(column % columns * phiStep)}`,
        values: [{ name: scale.label, text: levelText(levels[row * columns + column % columns], 2) }],
        caution: doubtAt(row * thetaStep, column * phiStep),
        marker: (
          <circle
            cx={x.scale(column * phiStep)}
            cy={y.scale(row * thetaStep)}
            r="4"
            fill="none"
            stroke="white"
            stroke-width="1.5"
          />
        ),
      };
    },
  };
}
