// A floor's problem as one in free space, mirrored by hand. Nothing here uses the library's images.
import { DEGREE } from "../../lib/common/constants.ts";
import { scale } from "../../lib/common/vector.ts";
import { joinMeshes, type Mesh, meshOf } from "../../lib/geometry/mesh.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import { sphericalFrame } from "../../lib/pattern/field.ts";

/** The dipoles, and their images in a conducting floor at height z. */
export function withImageDipoles(dipoles: Dipole[], z: number): Dipole[] {
  const images = dipoles.map(({ kind, position, direction: [u, v, w], amplitude }): Dipole => ({
    kind,
    position: [position[0], position[1], 2 * z - position[2]],
    direction: kind === "electric" ? [-u, -v, w] : [u, v, -w],
    amplitude,
  }));
  return [...dipoles, ...images];
}

/** The mesh and its reflection in the plane at height z, not yet joined. */
export function withImageMesh(mesh: Mesh, z: number): Mesh {
  const vertices = mesh.vertices.map((value, at) => at % 3 === 2 ? 2 * z - value : value);
  return joinMeshes([mesh, { ...mesh, vertices }]);
}

/** The upper half of a sphere about the origin, in rings of near-equilateral triangles, with its rim in z = 0. */
export function domeMesh(radius: number, rings: number): Mesh {
  const vertices: number[] = [0, 0, radius], triangles: number[] = [];
  let above = [0];
  for (let ring = 1; ring <= rings; ring++) {
    const theta = 90 * ring / rings, count = Math.round(2 * Math.sqrt(3) * rings * Math.sin(theta * DEGREE));
    const below = Array.from({ length: count }, (_, j) => vertices.length / 3 + j), steps = ring > 1 ? above.length : 0;
    below.forEach((_, j) => vertices.push(...scale(sphericalFrame(theta, 360 * j / count)[0], radius)));
    for (let i = 0, j = 0; i < steps || j < count;) {
      const downward = i === steps || (j < count && (j + 0.5) / count < (i + 0.5) / steps);
      triangles.push(above[i % above.length], below[j % count], downward ? below[++j % count] : above[++i % steps]);
    }
    above = below;
  }
  return meshOf(vertices, triangles, "dome");
}
