import { InputError } from "../common/errors.ts";
import { nearestWord } from "../common/nearest.ts";
import type { Mesh } from "./mesh.ts";

/** Joins the names of a part that has several, such as an OBJ object and its group. */
export const NAME_SEPARATOR = " / ";

const MAX_LISTED = 12;

/** The parts that answer to `name`, whatever its case. Throws if there are none. */
export function partsNamed(mesh: Mesh, name: string, place: { file?: string; line?: number }): number[] {
  const names = mesh.partNames.map((full) => [full, ...full.split(NAME_SEPARATOR)]);
  for (const fold of [(text: string): string => text, (text: string): string => text.trim().toLowerCase()]) {
    const parts = [...names.keys()].filter((part) => names[part].some((known) => fold(known) === fold(name)));
    if (parts.length > 0) return parts;
  }
  const listed = mesh.partNames.slice(0, MAX_LISTED).map((known) => `"${known}"`).join(", ");
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : "";
  throw new InputError(`The mesh has no part named "${name}".`, {
    ...place,
    remedy: `Did you mean "${nearestWord(name, names.flat())}"? Its parts are ${listed}${more}.`,
  });
}
