import { ETA } from "../../lib/common/constants.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import { dipole } from "./dipoles.ts";

/** Four Huygens sources at the corners of a rectangle, in metres. A plane wave on boresight reads its own E. */
export function arrayProbe(width: number, height: number): Dipole[] {
  return [[1, 1], [1, -1], [-1, 1], [-1, -1]].flatMap(([x, y]) => [
    dipole("electric", [x * width / 2, y * height / 2, 0], [1, 0, 0], [1 / 8, 0]),
    dipole("magnetic", [x * width / 2, y * height / 2, 0], [0, 1, 0], [ETA / 8, 0]),
  ]);
}
