import { bisectRight, cumsum, mean, range } from "d3";
import type { VNode } from "preact";
import { DEGREE } from "../../lib/common/constants.ts";
import { add, dot, scale, type Vector, vectorAt } from "../../lib/common/vector.ts";
import { fixed, significant } from "../format.ts";
import { BLUE, colourOf, type ColourScale, INK, MUTED, type Rgb, SKY, toRgb } from "./colours.ts";
import type { Drawing } from "./drawing.ts";
import { COLOUR_BAR_HEIGHT, ColourBar, legend, type LegendEntry } from "./legend.tsx";
import { pngAddress } from "./png.ts";
import { Raster } from "./raster.ts";

/** A surface of one colour, or coloured by a level on each triangle. */
export interface Solid {
  name: string;
  vertices: Float32Array;
  triangles: Uint32Array;
  colour: string;
  levels?: Float32Array;
  /** Pairs of vertices, drawn as lines in `colour`. */
  outline?: Uint32Array;
}

export interface Scene {
  solids: Solid[];
  /** For solids with levels. */
  scale?: ColourScale;
  /** x, y, z of sample positions. */
  samples?: Float32Array;
  /** Further dots: sources, for instance. */
  markers?: { name: string; colour: string; positions: Float32Array; numbered?: boolean };
  /** Whether coordinates are in metres, and get a scale bar. */
  metric: boolean;
}

/** From where a scene is seen: angles in degrees round z from x, and above the xy plane. */
export interface Camera {
  azimuth: number;
  elevation: number;
  zoom: number;
}

export const FIRST_VIEW: Camera = { azimuth: 50, elevation: 32, zoom: 1 };

/** Rightward, downward and towards the viewer. */
function viewAxes({ azimuth, elevation }: Camera): [Vector, Vector, Vector] {
  const ca = Math.cos(azimuth * DEGREE), sa = Math.sin(azimuth * DEGREE);
  const ce = Math.cos(elevation * DEGREE), se = Math.sin(elevation * DEGREE);
  return [[-sa, ca, 0], [se * ca, se * sa, -ce], [ce * ca, ce * sa, se]];
}

/** The least and the greatest coordinate of a scene along a direction. */
function spanAlong(scene: Scene, [x, y, z]: Vector): [number, number] {
  const clouds = [...scene.solids.map((solid) => solid.vertices), scene.samples ?? [], scene.markers?.positions ?? []];
  let low = Infinity, high = -Infinity;
  for (const cloud of clouds) {
    for (let i = 0; i < cloud.length; i += 3) {
      const along = x * cloud[i] + y * cloud[i + 1] + z * cloud[i + 2];
      low = Math.min(low, along);
      high = Math.max(high, along);
    }
  }
  return [low, high];
}

/**
 * The middle of a scene, and the pixels to one of its units. The first view fills the picture, and another is drawn
 * smaller only if it would not fit, so that turning keeps the scale as far as it can.
 */
function framing(scene: Scene, camera: Camera, width: number, height: number): { centre: Vector; fit: number } {
  const centre = viewAxes(FIRST_VIEW).map((axis) => scale(axis, mean(spanAlong(scene, axis))!)).reduce(add);
  const fitFrom = (view: Camera): number => {
    const [across, down] = viewAxes(view).slice(0, 2).map((axis) =>
      2 * Math.max(...spanAlong(scene, axis).map((end) => Math.abs(end - dot(centre, axis))))
    );
    return Math.min(0.86 * width / across, 0.92 * height / down);
  };
  return { centre, fit: Math.min(fitFrom(FIRST_VIEW), fitFrom(camera), 1e5) };
}

/** An orthographic view, with `density` pixels of the image to one of the drawing. */
export function drawScene(scene: Scene, camera: Camera, width: number, density = 2): Drawing {
  const listed = scene.solids.filter((solid) => !solid.levels || solid.outline);
  const entries = listed.filter(({ name }, i) => listed.findIndex((other) => other.name === name) === i)
    .map(({ name, colour, outline }): LegendEntry => ({ name, colour, style: outline ? "solid" : "patch" }));
  if (scene.samples) entries.push({ name: "Samples", colour: BLUE, style: "dots" });
  if (scene.markers) entries.push({ ...scene.markers, style: "dots" });
  const key = legend(entries, 8, width - 8), top = key.height;
  const height = Math.round(Math.min(460, Math.max(280, 0.68 * width)));
  const { centre, fit } = framing(scene, camera, width, height),
    pixelsPerUnit = fit * camera.zoom,
    axes = viewAxes(camera);
  const raster = new Raster(Math.round(width * density), Math.round(height * density));
  const project = (positions: Float32Array): Float32Array => {
    const corners = new Float32Array(positions.length), middle = [width / 2, height / 2, 0];
    axes.forEach(([x, y, z], k) => {
      const origin = dot(centre, axes[k]);
      for (let i = 0; i < positions.length; i += 3) {
        const along = x * positions[i] + y * positions[i + 1] + z * positions[i + 2] - origin;
        corners[i + k] = density * (middle[k] + pixelsPerUnit * along);
      }
    });
    return corners;
  };
  const firstTags = [0, ...cumsum(scene.solids, (solid) => solid.triangles.length / 3)];
  scene.solids.forEach((solid, i) =>
    paintSolid(raster, solid, project(solid.vertices), scene.scale, firstTags[i], density)
  );
  if (scene.samples) {
    const radius = density * Math.min(2.4, Math.max(0.7, 45 / Math.sqrt(scene.samples.length / 3)));
    paintDots(raster, project(scene.samples), radius, toRgb(BLUE), toRgb(SKY));
  }
  if (scene.markers) {
    const colour = toRgb(scene.markers.colour);
    // Sources lie inside boxes, so they are drawn through them.
    paintDots(
      raster,
      project(scene.markers.positions).map((value, i) => i % 3 === 2 ? 1e9 : value),
      3.5 * density,
      colour,
      colour,
    );
  }
  const bottom = top + height;
  return {
    height: bottom + (scene.scale ? COLOUR_BAR_HEIGHT : 0),
    body: (
      <>
        {key.body}
        <image y={top} width={width} height={height} href={pngAddress(raster.bitmap)} />
        {scene.markers?.numbered && (
          <Numbers
            places={project(scene.markers.positions).map((value) => value / density)}
            top={top}
            height={height}
          />
        )}
        <Triad axes={axes} x={38} y={bottom - 38} />
        {scene.metric && <ScaleBar pixelsPerMetre={pixelsPerUnit} right={width - 14} y={bottom - 8} />}
        {scene.scale && <ColourBar scale={scene.scale} left={4} right={width - 14} top={bottom} />}
      </>
    ),
    table: () => tabulate(scene),
    read(x, y) {
      const tag = raster.tags[Math.floor((y - top) * density) * raster.bitmap.width + Math.floor(x * density)] ?? -1;
      if (tag < 0) return undefined;
      const index = bisectRight(firstTags, tag) - 1, solid = scene.solids[index], triangle = tag - firstTags[index];
      const values = coordinates(scene, centroid(solid, triangle)).map((value, k) => ({
        name: coordinateNames(scene)[k],
        text: fixed(value, scene.metric ? 3 : 0),
      }));
      if (solid.levels && scene.scale) values.push({ name: scene.scale.label, text: fixed(solid.levels[triangle], 1) });
      return { heading: solid.name, values };
    },
  };
}

function paintSolid(
  raster: Raster,
  solid: Solid,
  corners: Float32Array,
  scale: ColourScale | undefined,
  firstTag: number,
  density: number,
): void {
  const { triangles, levels, outline = [] } = solid, plain = toRgb(solid.colour);
  for (let t = 0; t < triangles.length / 3; t++) {
    const a = 3 * triangles[3 * t], b = 3 * triangles[3 * t + 1], c = 3 * triangles[3 * t + 2];
    const ux = corners[b] - corners[a], uy = corners[b + 1] - corners[a + 1], uz = corners[b + 2] - corners[a + 2];
    const vx = corners[c] - corners[a], vy = corners[c + 1] - corners[a + 1], vz = corners[c + 2] - corners[a + 2];
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
    // Lit from over the viewer's left shoulder, on both faces, and gently where the colour carries a value.
    const facing = Math.abs(-0.3 * nx - 0.45 * ny + 0.84 * nz) / Math.sqrt(nx * nx + ny * ny + nz * nz);
    const colour = levels && scale ? colourOf(scale, levels[t]) : plain;
    raster.triangle(corners, a, b, c, colour, 1 - (levels ? 0.3 : 0.5) * (1 - facing), firstTag + t);
  }
  for (let i = 0; i < outline.length; i += 2) {
    raster.line(corners, 3 * outline[i], 3 * outline[i + 1], 0.75 * density, plain, 2 * density);
  }
}

/** Dots on the far side are paler and smaller, as a cue to depth. */
function paintDots(raster: Raster, corners: Float32Array, radius: number, near: Rgb, far: Rgb): void {
  for (let i = 0; i < corners.length; i += 3) {
    const inFront = corners[i + 2] >= 0;
    raster.dot(corners[i], corners[i + 1], corners[i + 2], inFront ? radius : 0.8 * radius, inFront ? near : far);
  }
}

/** Each place's number from 1, beside it, unless zooming has taken it out of the picture. */
function Numbers({ places, top, height }: { places: Float32Array; top: number; height: number }): VNode {
  const shown = range(places.length / 3).filter((i) => places[3 * i + 1] > 0 && places[3 * i + 1] < height);
  return (
    <g font-size="13" font-weight="600" fill={INK} stroke="white" stroke-width="3" paint-order="stroke">
      {shown.map((i) => (
        <text key={i} x={(places[3 * i] + 6).toFixed(1)} y={(top + places[3 * i + 1] - 4).toFixed(1)}>{i + 1}</text>
      ))}
    </g>
  );
}

function Triad({ axes: [right, down], x, y }: { axes: Vector[]; x: number; y: number }): VNode {
  return (
    <g transform={`translate(${x} ${y})`} font-size="12" text-anchor="middle" fill={INK}>
      <path
        d={range(3).map((k) => `M0 0L${(22 * right[k]).toFixed(1)} ${(22 * down[k]).toFixed(1)}`).join("")}
        stroke={MUTED}
        stroke-width="1.3"
      />
      {range(3).map((k) => (
        <text
          key={k}
          x={(30 * right[k]).toFixed(1)}
          y={(30 * down[k] + 4).toFixed(1)}
          stroke="white"
          stroke-width="2.5"
          paint-order="stroke"
        >
          {"xyz"[k]}
        </text>
      ))}
    </g>
  );
}

function ScaleBar({ pixelsPerMetre, right, y }: { pixelsPerMetre: number; right: number; y: number }): VNode {
  const longest = 80 / pixelsPerMetre, decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((multiple) => multiple * decade <= longest) ?? 1);
  return (
    <g>
      <path d={`M${right} ${y - 4}v4h${(-length * pixelsPerMetre).toFixed(1)}v-4`} fill="none" stroke={INK} />
      <text
        x={right}
        y={y - 9}
        text-anchor="end"
        font-size="11"
        fill={INK}
        stroke="white"
        stroke-width="2.5"
        paint-order="stroke"
      >
        {significant(length)} m
      </text>
    </g>
  );
}

function centroid({ vertices, triangles }: Solid, triangle: number): Vector {
  const [a, b, c] = range(3).map((k) => vectorAt(vertices, triangles[3 * triangle + k]));
  return [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3, (a[2] + b[2] + c[2]) / 3];
}

function coordinateNames(scene: Scene): string[] {
  return scene.metric ? ["x (m)", "y (m)", "z (m)"] : ["θ (°)", "φ (°)"];
}

function coordinates(scene: Scene, [x, y, z]: Vector): number[] {
  return scene.metric ? [x, y, z] : [Math.atan2(Math.hypot(x, y), z) / DEGREE, (Math.atan2(y, x) / DEGREE + 360) % 360];
}

function tabulate(scene: Scene): (string | number)[][] {
  const { samples = new Float32Array() } = scene;
  return [
    ["Part", ...coordinateNames(scene), ...scene.scale ? [scene.scale.label] : []],
    ...scene.solids.flatMap((solid) =>
      range(solid.triangles.length / 3).map((
        t,
      ) => [solid.name, ...coordinates(scene, centroid(solid, t)), ...scene.scale ? [solid.levels?.[t] ?? NaN] : []])
    ),
    ...range(samples.length / 3).map((i) => ["Sample", ...vectorAt(samples, i), ...scene.scale ? [NaN] : []]),
  ];
}
