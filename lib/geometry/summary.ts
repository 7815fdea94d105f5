import { wavelength } from "../common/constants.ts";
import { buildModel, type Case, type ModelOptions } from "./case.ts";
import { modelRadius } from "./clearance.ts";
import { type EdgeLengths, edgeLengths, findEdges, findPieces, valence } from "./edges.ts";
import { type Bounds, boundsOf, type Mesh, meshArea } from "./mesh.ts";
import type { Model } from "./model.ts";
import { describeLooseJoints } from "./platform.ts";
import { cleanMesh } from "./prepare.ts";
import type { Surface } from "./surface.ts";
import { TriangleTree } from "./triangle_tree.ts";
import { unknownCount } from "./unknowns.ts";

/** The figures of a repaired surface. Lengths are in the mesh's unit. */
export interface SurfaceSummary {
  /** How many it has. */
  triangles: number;
  /** How many its triangles use. */
  vertices: number;
  /** The number of RWG functions, and of any other unknowns that its materials need. */
  unknowns: number;
  /** Whether all of it is closed shells without junctions. */
  closed: boolean;
  /** The number of pieces between which no current can flow. */
  pieces: number;
  /** Edges of one triangle alone. */
  rimEdges: number;
  /** Edges shared by three or more triangles. */
  junctionEdges: number;
  /** Of one side. */
  area: number;
  /** The box along the axes that holds it. */
  bounds: Bounds;
  /** Their lengths. */
  edges: EdgeLengths;
  /** Those that have triangles. */
  parts: { name: string; triangles: number }[];
}

/** The figures of a mesh file. `triangles` counts them as read; the other figures are after repair. */
export interface MeshSummary extends SurfaceSummary {
  /** A phrase for each kind of repair made. */
  repairs: string[];
  /** A sentence for each joint that is nearly closed. */
  warnings: string[];
}

/** The figures of a case at one frequency, in SI units. */
export interface CaseSummary {
  /** As `buildModel` gives it. */
  model: Model;
  /** In metres. */
  wavelength: number;
  /** Of the minimum sphere about the origin. */
  radius: number;
  /** Absent in free space. */
  platform?: SurfaceSummary;
  /** In the case's order. */
  boxes: SurfaceSummary[];
  /** A sentence for each change that the case asked for. Repairs and doubts go to `onWarning`. */
  changes: string[];
}

/** The figures of a surface, as a basis or a model holds it. */
export function summariseSurface({ mesh, closed, rwg }: Omit<Surface, "rwg"> & Partial<Surface>): SurfaceSummary {
  const edges = findEdges(mesh), partSizes = new Uint32Array(mesh.partNames.length);
  for (const part of mesh.parts) partSizes[part]++;
  let rimEdges = 0, junctionEdges = 0;
  for (let e = 0; e < edges.count; e++) {
    rimEdges += Number(valence(edges, e) === 1);
    junctionEdges += Number(valence(edges, e) > 2);
  }
  return {
    triangles: mesh.parts.length,
    vertices: mesh.vertices.length / 3,
    unknowns: rwg?.count ?? edges.sides.length - edges.count,
    closed: !closed.includes(0) || rimEdges + junctionEdges === 0,
    pieces: findPieces(edges).sizes.length,
    rimEdges,
    junctionEdges,
    area: meshArea(mesh),
    bounds: boundsOf(mesh.vertices),
    edges: edgeLengths(mesh, edges),
    parts: mesh.partNames.map((name, part) => ({ name, triangles: partSizes[part] })).filter((part) =>
      part.triangles > 0
    ),
  };
}

/**
 * What a mesh holds, and what its repair would change.
 *
 * @param original From `readMesh`. The lengths of the result are in its unit.
 * @example
 * ```ts
 * import { readMesh, summariseMesh } from "nearfar";
 *
 * const { unknowns, closed, repairs } = summariseMesh(await readMesh("platform.stl"));
 * console.log(unknowns, closed, repairs);
 * ```
 */
export function summariseMesh(original: Mesh): MeshSummary {
  const cleaned = cleanMesh(original), summary = summariseSurface(cleaned);
  const warnings = describeLooseJoints(
    new TriangleTree(cleaned.mesh),
    findEdges(cleaned.mesh),
    summary.edges.mean / 10,
    "mesh units",
  );
  return { ...summary, triangles: original.parts.length, repairs: cleaned.changes, warnings };
}

/**
 * Builds a case's model and describes it. Nothing is solved.
 *
 * @param spec From `readCase`.
 * @param options The `frequency` in Hz; by default the case's highest.
 * @example
 * ```ts
 * import { readCase, summariseCase } from "nearfar";
 *
 * const { radius, platform } = await summariseCase(await readCase("case.toml"));
 * console.log(radius, platform?.unknowns);
 * ```
 */
export async function summariseCase(spec: Case, options: Omit<ModelOptions, "onChange"> = {}): Promise<CaseSummary> {
  const changes: string[] = [], frequency = options.frequency ?? Math.max(...spec.frequencies);
  const model = await buildModel(spec, { ...options, frequency, onChange: (change) => changes.push(change) });
  return {
    model,
    wavelength: wavelength(model.frequency),
    radius: modelRadius(model),
    platform: model.platform && { ...summariseSurface(model.platform), unknowns: unknownCount(model) },
    boxes: model.boxes.map(summariseSurface),
    changes,
  };
}
