import { bisectRight, cumsum, least, mean } from "d3";
import { DEGREE } from "../../lib/common/constants.ts";
import { add, dot, scale, type Vector } from "../../lib/common/vector.ts";
import { BLUE, colourOf, type ColourScale, type Rgb, SKY, toRgb } from "./colours.ts";
import { contains, type Drawing, type Frame } from "./drawing.ts";
import { COLOUR_BAR_HEIGHT, ColourBar, legend, type LegendEntry } from "./legend.tsx";
import { pngAddress } from "./png.ts";
import { Raster } from "./raster.ts";
import { ScaleBar, type Spot, SPOT_RADIUS, Spots, Triad } from "./scene_keys.tsx";
import { readPlace, readTriangle, tabulate } from "./scene_values.ts";

/** A surface of one colour, or coloured by a level on each triangle. */
export interface Solid {
  name: string;
  vertices: Float32Array;
  triangles: Uint32Array;
  colour: string;
  levels?: Float32Array;
  /** Pairs of vertices, drawn as lines in `colour`. */
  outline?: Uint32Array;
  /** The place that it stands for, if it is a ball at one. */
  centre?: Vector;
}

/** A place of note, such as a source or a stray. */
export interface Place {
  name: string;
  position: Vector;
  level?: number;
  /** Written beside it. */
  label?: string;
  /** It has no dot, as a solid stands for it. */
  unmarked?: boolean;
}

export interface Markers {
  name: string;
  colour: string;
  places: Place[];
  /** What their levels are, with its unit. */
  quantity?: string;
  /** Each is drawn this far above its place, so as not to hide a ball there. */
  lift?: number;
}

export interface Scene {
  solids: Solid[];
  /** For solids with levels. */
  scale?: ColourScale;
  /** x, y, z of sample positions. */
  samples?: Float32Array;
  /** They show through the solids. */
  markers?: Markers;
  /** Whether coordinates are in metres, and get a scale bar. */
  metric: boolean;
}

/** From where a scene is seen: angles in degrees round z from x, and above the xy plane. */
export interface Camera {
  azimuth: number;
  elevation: number;
  zoom: number;
  /** How far the picture is moved to the right and down, in pixels at a zoom of 1. */
  pan?: [number, number];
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
  const places = scene.markers?.places.flatMap(({ position }) => position) ?? [];
  const clouds = [...scene.solids.map((solid) => solid.vertices), scene.samples ?? [], places];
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

function legendEntries({ solids, samples, markers }: Scene): LegendEntry[] {
  const listed = solids.filter((solid) => !solid.levels || solid.outline);
  const entries = listed.filter(({ name }, i) => listed.findIndex((other) => other.name === name) === i)
    .map(({ name, colour, outline }): LegendEntry => ({ name, colour, style: outline ? "solid" : "patch" }));
  if (samples) entries.push({ name: "Samples", colour: BLUE, style: "dots" });
  if (markers) {
    const { name, colour } = markers;
    entries.push({ name, colour, style: "dots" }, { name: "Behind a surface", colour, style: "rings" });
  }
  return entries;
}

/** An orthographic view, with `density` pixels of the image to one of the drawing. */
export function drawScene(scene: Scene, camera: Camera, width: number, density = 2): Drawing {
  const key = legend(legendEntries(scene), 8, width - 8), top = key.height;
  const height = Math.round(Math.min(460, Math.max(280, 0.68 * width))), bottom = top + height;
  const frame: Frame = { left: 0, right: width, top, bottom };

  const { centre, fit } = framing(scene, camera, width, height), { zoom, pan = [0, 0] } = camera;
  const pixelsPerUnit = fit * zoom, axes = viewAxes(camera);
  const middle = [width / 2 + zoom * pan[0], height / 2 + zoom * pan[1], 0];
  const project = (positions: ArrayLike<number>): Float32Array => {
    const corners = new Float32Array(positions.length);
    axes.forEach(([x, y, z], k) => {
      const origin = dot(centre, axes[k]);
      for (let i = 0; i < positions.length; i += 3) {
        const along = x * positions[i] + y * positions[i + 1] + z * positions[i + 2] - origin;
        corners[i + k] = density * (middle[k] + pixelsPerUnit * along);
      }
    });
    return corners;
  };

  const raster = new Raster(Math.round(width * density), Math.round(height * density));
  const firstTags = [0, ...cumsum(scene.solids, (solid) => solid.triangles.length / 3)];
  scene.solids.forEach((solid, i) =>
    paintSolid(raster, solid, project(solid.vertices), scene.scale, firstTags[i], density)
  );

  // A place on a surface is not hidden by it, so that surface must be a few pixels nearer.
  const { places = [], lift = 0 } = scene.markers ?? {};
  const spots = places.filter(({ unmarked }) => !unmarked).map((place): Spot & { place: Place } => {
    const [x, y, z] = project(add(place.position, [0, 0, lift]));
    const hidden = raster.depthAt(x, y) > z + 4 * density;
    return { place, label: place.label, x: x / density, y: top + y / density, hidden };
  }).filter(({ x, y }) => contains(frame, x, y));

  if (scene.samples) {
    const radius = density * Math.min(2.4, Math.max(0.7, 45 / Math.sqrt(scene.samples.length / 3)));
    paintDots(raster, project(scene.samples), radius, toRgb(BLUE), toRgb(SKY));
  }
  return {
    height: bottom + (scene.scale ? COLOUR_BAR_HEIGHT : 0),
    body: (
      <>
        {key.body}
        <image y={top} width={width} height={height} href={pngAddress(raster.bitmap)} />
        {scene.markers && <Spots spots={spots} colour={scene.markers.colour} frame={frame} />}
        <Triad axes={axes} x={38} y={bottom - 38} />
        {scene.metric && <ScaleBar pixelsPerMetre={pixelsPerUnit} right={width - 14} y={bottom - 8} />}
        {scene.scale && <ColourBar scale={scene.scale} left={4} right={width - 14} top={bottom} />}
      </>
    ),
    table: () => tabulate(scene),
    read(x, y) {
      const gap = (spot: Spot): number => Math.hypot(spot.x - x, spot.y - y), nearest = least(spots, gap);
      if (nearest && gap(nearest) <= 2.5 * SPOT_RADIUS) {
        return { ...readPlace(scene, nearest.place), caution: nearest.hidden ? "Behind a surface" : undefined };
      }
      const tag = raster.tags[Math.floor((y - top) * density) * raster.bitmap.width + Math.floor(x * density)] ?? -1;
      if (tag < 0) return undefined;
      const index = bisectRight(firstTags, tag) - 1;
      return readTriangle(scene, scene.solids[index], tag - firstTags[index]);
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
