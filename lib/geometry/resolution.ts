/** What a platform's mesh can hold: sources close to its skin, and edges far shorter than the wavelength. */
import { wavelength as wavelengthAt } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { distance, dot, unit, type Vector, vectorAt } from "../common/vector.ts";
import { edgeLengths } from "./edges.ts";
import { sheetsOf } from "./material.ts";
import { areaVector, type Mesh, triangleAt } from "./mesh.ts";
import type { Model, Platform } from "./model.ts";
import { orientMesh } from "./orient.ts";
import { distanceToTriangle } from "./proximity.ts";
import { refineMesh } from "./refine.ts";
import { surfaceOn } from "./surface.ts";
import { TriangleTree } from "./triangle_tree.ts";
import { pointText, rounded } from "../common/wording.ts";

/**
 * In wavelengths. With edges h, the currents' term of the equation is (kh)² of the charges', and single precision
 * leaves it an error of about 1e-7/(kh)²: a hundredth at this length.
 */
const SHORTEST_EDGE = 5e-4;

/** A source's height over a triangle, in its longest side: below these it is not resolved, and it is on the skin. */
const CLOSE = 0.5, ON_THE_SKIN = 5e-4;

/** A source's charge on the skin spreads over about its height. Edges near it are this fraction of their distance. */
const EDGE_BY_DISTANCE = 0.8;

/** In wavelengths. Lower than this, what is left of a source that its image nearly cancels is lost to rounding. */
const LOWEST_CANCELLED = 0.0019;

/** Each close source adds some hundreds of triangles. */
const MAX_CLOSE_SOURCES = 50;

/** Says what is wrong, if a platform's edges are too short for its currents to be solved. */
export function lostPrecision(meanEdge: number, wavelength: number): string | undefined {
  if (meanEdge >= SHORTEST_EDGE * wavelength) return undefined;
  return `The platform's mean edge is ${rounded(meanEdge / wavelength)} wavelengths. Below ${SHORTEST_EDGE}, its ` +
    "currents are lost to rounding in single precision.";
}

/** Refuses a model whose currents would be lost to rounding. */
export function checkPrecision({ platform, frequency, file }: Model): void {
  const problem = platform && lostPrecision(edgeLengths(platform.mesh).mean, wavelengthAt(frequency));
  if (!problem) return;
  throw new InputError(problem, { file, remedy: "Check `units` and the frequency, or use a coarser mesh." });
}

/** The model with the skin refined under each source that is close to it. A source on the skin is refused. */
export function resolveSources(model: Model, { onWarning }: RunOptions): Model {
  const { platform, ground } = model;
  if (!platform) return model;
  const close = closeSources(model, platform.mesh);
  if (close.length === 0) return model;

  const wavelength = wavelengthAt(model.frequency);
  const sizeAt = (point: Vector): number =>
    Math.max(
      2 * SHORTEST_EDGE * wavelength,
      EDGE_BY_DISTANCE * Math.min(...close.map(({ position }) => distance(point, position))),
    );
  const sizesAt = ({ vertices }: Mesh): Float64Array =>
    new Float64Array(vertices.length / 3).map((_, v) => sizeAt(vectorAt(vertices, v)));
  const mesh = close.length <= MAX_CLOSE_SOURCES ? refineMesh(platform.mesh, Infinity, sizesAt) : undefined;

  const doubtful = close.find(({ height, cancelled }) =>
    !mesh || (cancelled && height < LOWEST_CANCELLED * wavelength)
  );
  if (doubtful) {
    onWarning?.(
      `The mesh is too coarse under the source at ${pointText(doubtful.position)} m, which is ` +
        `${rounded(doubtful.height)} m from the skin, so its field may be far out. Raise the source.`,
    );
  }
  if (!mesh) return model;
  const refined: Platform = surfaceOn(orientMesh(mesh, ground, sheetsOf(platform)), ground);
  const { impedance } = platform;
  if (impedance) {
    const triangleOfPart = new Map(Array.from(platform.mesh.parts, (part, t) => [part, t]));
    refined.impedance = new Float64Array(2 * mesh.parts.length)
      .map((_, at) => impedance[2 * triangleOfPart.get(mesh.parts[at >> 1])! + (at & 1)]);
  }
  return { ...model, platform: refined };
}

interface CloseSource {
  position: Vector;
  height: number;
  /** Whether its image opposes it: an electric moment along the skin, or a magnetic one across it. */
  cancelled: boolean;
}

function closeSources({ sources, file }: Model, mesh: Mesh): CloseSource[] {
  const tree = new TriangleTree(mesh);
  const reach = CLOSE * edgeLengths(mesh).longest;
  return sources.flatMap(({ kind, position, direction }) => {
    let nearest: CloseSource | undefined;
    for (const t of tree.near([position], reach)) {
      const corners = triangleAt(mesh, t);
      const side = Math.max(...corners.map((corner, c) => distance(corner, corners[(c + 1) % 3])));
      const apart = distanceToTriangle(position, corners);
      if (apart < ON_THE_SKIN * side) {
        throw new InputError(`The source at ${pointText(position)} m is on the skin, so it is on neither side of it.`, {
          file,
          remedy: 'Move it off the skin, to the side that it radiates into. A height of "0.002 lambda" is enough.',
        });
      }
      if (apart >= Math.min(CLOSE * side, nearest?.height ?? Infinity)) continue;
      const across = dot(direction, unit(areaVector(corners))) ** 2;
      nearest = { position, height: apart, cancelled: (kind === "electric" ? 1 - across : across) > 0.9 };
    }
    return nearest ?? [];
  });
}
