/** What a platform's mesh can hold: sources close to its skin, and edges far shorter than the wavelength. */
import { wavelength as wavelengthAt } from "../common/constants.ts";
import { count } from "../common/count.ts";
import { InputError } from "../common/errors.ts";
import { distance, dot, unit, type Vector, vectorAt } from "../common/vector.ts";
import { platformOn } from "./assemble.ts";
import { edgeLengths } from "./edges.ts";
import { raised } from "./low_source.ts";
import { materialAt } from "./material.ts";
import { areaVector, type Mesh, triangleAt } from "./mesh.ts";
import type { Dipole, Model } from "./model.ts";
import { distanceToTriangle } from "./proximity.ts";
import { refineMesh } from "./refine.ts";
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

/** In wavelengths. Below this height, what is left of a source that its image nearly cancels is lost to rounding. */
const SAFE_HEIGHT = 0.002;

/** Each close source adds some hundreds of triangles. */
const MAX_CLOSE_SOURCES = 200;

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

/**
 * The model with the skin refined under each source that is close to it, and with the lowest sources replaced by higher
 * ones of the same field. A source on the skin is refused.
 */
export function resolveSources(given: Model): Model {
  const { platform, ground, file } = given;
  if (!platform) return given;
  const skin = new TriangleTree(platform.mesh), wavelength = wavelengthAt(given.frequency);
  const reach = Math.max(CLOSE * edgeLengths(platform.mesh).longest, SAFE_HEIGHT * wavelength);
  const sources = given.sources.map((source) => atSafeHeight(source, nearestSkin(source, skin, reach), skin, given));
  const model = { ...given, sources };
  const close = sources.filter((source) => nearestSkin(source, skin, reach)?.isClose);
  if (close.length === 0) return model;

  const sizeAt = (point: Vector): number =>
    Math.max(
      2 * SHORTEST_EDGE * wavelength,
      EDGE_BY_DISTANCE * Math.min(...close.map(({ position }) => distance(point, position))),
    );
  const sizesAt = ({ vertices }: Mesh): Float64Array =>
    new Float64Array(vertices.length / 3).map((_, v) => sizeAt(vectorAt(vertices, v)));
  const mesh = close.length <= MAX_CLOSE_SOURCES ? refineMesh(platform.mesh, Infinity, sizesAt) : undefined;

  if (!mesh) {
    throw new InputError(
      `${count(close.length)} sources are too close to the skin for its mesh, and too many to refine it for.`,
      {
        file,
        remedy: `Raise them to half an edge of the mesh, lower \`max_edge\`, or solve ${MAX_CLOSE_SOURCES} at a time.`,
      },
    );
  }

  return { ...model, platform: platformOn(mesh, platform.materials, ground) };
}

/** The triangle that a source is nearest to. */
interface Nearest {
  triangle: number;
  height: number;
  /** The longest of the triangle's sides. */
  side: number;
  /** Whether that, or any other triangle, is too large for the source. */
  isClose: boolean;
}

function nearestSkin({ position }: Dipole, skin: TriangleTree, reach: number): Nearest | undefined {
  const near = skin.near([position], reach).map((triangle) => {
    const corners = triangleAt(skin.mesh, triangle);
    const side = Math.max(...corners.map((corner, c) => distance(corner, corners[(c + 1) % 3])));
    return { triangle, side, height: distanceToTriangle(position, corners) };
  });
  if (near.length === 0) return undefined;
  const nearest = near.reduce((a, b) => b.height < a.height ? b : a);
  return { ...nearest, isClose: near.some(({ height, side }) => height < CLOSE * side) };
}

/** The source, or a higher one that stands for it. Refuses one that is too low and has none. */
function atSafeHeight(source: Dipole, nearest: Nearest | undefined, skin: TriangleTree, model: Model): Dipole {
  const safe = SAFE_HEIGHT * wavelengthAt(model.frequency);
  if (!nearest) return source;
  const { triangle, height, side } = nearest;
  const refuse = (problem: string): InputError =>
    new InputError(`The source at ${pointText(source.position)} m is ${problem}.`, {
      file: model.file,
      remedy: `Move it off the skin, to the side that it radiates into. A height of "${SAFE_HEIGHT} lambda" is enough.`,
    });
  if (height < ON_THE_SKIN * side) throw refuse("on the skin, so it is on neither side of it");
  if (!nearest.isClose || height >= 0.95 * safe) return source;

  const isMetal = materialAt(model.platform!, triangle).kind === "metal";
  const higher = isMetal ? raised(source, skin, triangle, safe) : undefined;
  if (higher) return higher;

  const across = dot(source.direction, unit(areaVector(triangleAt(skin.mesh, triangle)))) ** 2;
  const cancelled = source.kind === "electric" ? 1 - across : across;
  if (cancelled <= 0.9) return source;
  throw refuse(`${rounded(height)} m from the skin, where its image cancels it and the remnant is lost to rounding`);
}
