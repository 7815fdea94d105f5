// Platforms of several materials. A wavelength is a metre.
import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { joinMeshes, type Mesh, triangleAt } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh } from "../../lib/geometry/shapes.ts";
import { compareFields, simulate, sphereGrid } from "../../mod.ts";
import { dipole } from "../support/dipoles.ts";
import { placed } from "../support/meshes.ts";

export const GRID = sphereGrid(15);
export const GLASS = { permittivity: 6.5, lossTangent: 0.02, thickness: 0.02 };
export const RUBBER = { permittivity: 10, lossTangent: 0.3, thickness: 0.015 };
export const SOURCE = dipole("electric", [0.1, 0.05, 0.45], [1, 2, 2], [1e-3, 0]);

export const below = (value, limit) => assert.ok(value <= limit, `${value} is above ${limit}`);

export const caseOf = (mesh, materials, more = {}) => ({
  frequencies: [SPEED_OF_LIGHT],
  platform: { mesh, materials },
  boxes: [],
  sources: [SOURCE],
  scan: {},
  ...more,
});

export const farField = async (spec, options?, points = GRID) => await (await simulate(spec, options)).fieldAt(points);

export const difference = (field, truth) => compareFields(field, truth).total;

/** The mesh with the triangles whose corners all pass a test in a part of their own. */
export function withPart(mesh: Mesh, name: string, holds): Mesh {
  const parts = mesh.parts.map((part, t) => triangleAt(mesh, t).every(holds) ? mesh.partNames.length : part);
  return { ...mesh, parts, partNames: [...mesh.partNames, name] };
}

/** A closed "body" with a "window" in its roof. */
export const CABIN = withPart(
  placed(boxMesh([0, 0, 0], [0.6, 0.6, 0.3], 0.1), "body"),
  "window",
  ([x, y, z]) => z > 0.14 && Math.max(Math.abs(x), Math.abs(y)) < 0.21,
);

export const PLATE = placed(plateMesh(0.6, 0.6, 0.1), "plate");

/** A "block" with no underside, and a "patch" in its top, standing on the plate. */
export const BLOCK = withPart(
  placed(boxMesh([0, 0, 0.1], [0.4, 0.4, 0.2], 0.1, "-z"), "block"),
  "patch",
  ([x, y, z]) => z > 0.19 && Math.max(Math.abs(x), Math.abs(y)) < 0.11,
);

export const BLOCK_ON_PLATE = joinMeshes([PLATE, BLOCK]);
