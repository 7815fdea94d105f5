/** What a conversion would lose or invent is refused. */
import { extname } from "node:path";
import { DEGREE } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import { distance, unit, vectorAt } from "../../common/vector.ts";
import { evenDirections } from "../../pattern/directions.ts";
import type { Field } from "../../pattern/field.ts";
import { detectGrid } from "../../pattern/grid.ts";
import { nearestSite } from "../../pattern/nearest.ts";
import { quote } from "../text.ts";
import { nameOfSet } from "./choose.ts";
import { namesPort } from "./write.ts";

/** Spherical waves bridge a gap up to this far from a point, in radians, or as far as two of the points' spacings. */
const WIDEST_GAP = 20 * DEGREE;

/** Refuses a format with no place for these fields' times, their port, or the sets that their file lacks. */
export function checkLabelsKept(fields: Field[], file: string, options: { port?: string; holdsTable: boolean }): void {
  const refuse = (what: string, remedy: string): never => {
    throw new InputError(`This output has no place for ${what}.`, { file, remedy });
  };
  if (options.holdsTable) return;

  const [{ port, missing }] = fields;
  if (fields.some(({ times }) => times)) {
    refuse("the times of the readings", "Write the readings as CSV, or give the option `dropTimes`.");
  }
  if (missing?.length) {
    refuse(`${nameOfSet(missing[0])}, which has no readings`, "Write CSV, or choose a `port` or a `frequency`.");
  }
  if (port !== undefined && options.port === undefined && !namesPort(file)) {
    refuse(`the name of the port ${quote(port)}`, "To write it without its name, choose it with the option `port`.");
  }
}

/** Spherical waves give a field in every direction, so they would make up what was not measured. */
export function checkSurrounds(field: Field, file: string): void {
  if (extname(file).toLowerCase() !== ".sph" || detectGrid(field)?.wholeSphere) return;

  const seen = Array.from({ length: field.positions.length / 3 }, (_, i) => unit(vectorAt(field.positions, i)));
  const nearest = nearestSite(Float64Array.from(seen.flat())), { positions } = evenDirections(1000);
  const widest = Math.max(WIDEST_GAP, Math.min(2 * WIDEST_GAP, 2 * Math.sqrt(4 * Math.PI / seen.length)));
  const gaps = Array.from({ length: positions.length / 3 }, (_, i) => vectorAt(positions, i))
    .map((direction) => distance(direction, seen[nearest(direction)]));
  if (gaps.every((gap) => gap <= widest)) return;

  throw new InputError(
    "The points cover only part of the sphere, or one cut, and do not determine its spherical waves.",
    {
      file,
      remedy: "Write CSV, or use `nearfar transform`, which says how far its waves can be trusted.",
    },
  );
}
