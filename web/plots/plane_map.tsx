import { least, range } from "d3";
import { levelText, significant } from "../format.ts";
import { Axes, type Axis, axisTitle, ruler } from "./axes.tsx";
import { colourOf, type ColourScale, INK, VERMILION } from "./colours.ts";
import { contains, type Drawing, type Frame } from "./drawing.ts";
import { drawLabels } from "./labels.tsx";
import { COLOUR_BAR_HEIGHT, ColourBar } from "./legend.tsx";
import { pngAddress, whiteBitmap } from "./png.ts";

/** A value on a regular grid of a plane. */
export interface PlaneMap {
  title: string;
  /** Their domains are the first and the last coordinate of the grid. */
  x: Axis & { domain: [number, number] };
  y: Axis & { domain: [number, number] };
  columns: number;
  /** x varies fastest. NaN is left blank. */
  values: Float32Array;
  scale: ColourScale;
  /** Places that are ringed, and named if they are flagged. */
  marks?: { name: string; x: number; y: number; flagged: boolean }[];
}

/** The plane to scale, with y upward. */
export function drawPlaneMap(map: PlaneMap, width: number): Drawing {
  const { columns, values, scale, marks = [] } = map, rows = values.length / columns;
  const pitch = Math.min((width - 68) / (columns - 1), 380 / (rows - 1)), top = COLOUR_BAR_HEIGHT + 4;
  const left = 54 + (width - 68 - pitch * (columns - 1)) / 2;
  const frame: Frame = { left, right: left + pitch * (columns - 1), top, bottom: top + pitch * (rows - 1) };
  const x = ruler(map.x, map.x.domain, [frame.left, frame.right], 56);
  const y = ruler(map.y, map.y.domain, [frame.bottom, frame.top], 34);
  const pixelOf = (
    i: number,
  ): [number, number] => [left + pitch * (i % columns), frame.bottom - pitch * Math.floor(i / columns)];
  const placeOf = (i: number): number[] => [x.scale.invert(pixelOf(i)[0]), y.scale.invert(pixelOf(i)[1])];

  const bitmap = whiteBitmap(columns, rows);
  values.forEach((value, i) => {
    const pixel = (rows - 1 - Math.floor(i / columns)) * columns + i % columns;
    if (!Number.isNaN(value)) bitmap.pixels.set(colourOf(scale, value), 3 * pixel);
  });
  const labels = marks.filter(({ flagged }) => flagged)
    .map((mark) => ({ text: mark.name, x: x.scale(mark.x), y: y.scale(mark.y) }));
  const size = { width: frame.right - left, height: frame.bottom - top };
  const body = (
    <>
      <ColourBar scale={scale} left={4} right={width - 14} top={0} />
      <svg x={left} y={top} {...size} viewBox={`0.5 0.5 ${columns - 1} ${rows - 1}`}>
        <image width={columns} height={rows} href={pngAddress(bitmap)} />
      </svg>
      <Axes frame={frame} x={x} y={y} />
      {marks.map(({ flagged, ...at }, i) => (
        <g key={i} transform={`translate(${x.scale(at.x).toFixed(1)} ${y.scale(at.y).toFixed(1)})`} fill="none">
          <circle r={flagged ? 8 : 2.5} stroke="white" stroke-width={flagged ? 4.5 : 2.5} />
          <circle r={flagged ? 8 : 2.5} stroke={flagged ? VERMILION : INK} stroke-width={flagged ? 2.5 : 1} />
        </g>
      ))}
      {drawLabels(labels, 9, frame)}
    </>
  );
  return {
    height: frame.bottom + 40,
    body,
    table: () => [
      [axisTitle(map.x), axisTitle(map.y), scale.label],
      ...Array.from(values, (value, i) => [...placeOf(i), value]),
    ],
    read(px, py) {
      if (!contains(frame, px, py)) return undefined;
      const i = least(range(values.length), (i) => Math.hypot(pixelOf(i)[0] - px, pixelOf(i)[1] - py))!;
      return {
        heading: [map.x, map.y].map(({ label, unit }, k) => `${label} = ${significant(placeOf(i)[k])} ${unit}`).join(
          ", ",
        ),
        values: [{ name: scale.label, text: levelText(values[i], 1) }],
        marker: <circle cx={pixelOf(i)[0]} cy={pixelOf(i)[1]} r="4" fill="none" stroke="white" stroke-width="1.5" />,
      };
    },
  };
}
