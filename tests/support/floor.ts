// A floor's problem as one in free space, mirrored by hand. Nothing here uses the library's images.
import type { Dipole } from "../../lib/geometry/model.ts";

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
