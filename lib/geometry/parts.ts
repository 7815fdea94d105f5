import { InputError } from "../common/errors.ts";
import { nearestWord } from "../common/nearest.ts";
import type { Mesh } from "./mesh.ts";

/** Joins the names of a part that has several, such as an OBJ object and its group. */
export const NAME_SEPARATOR = " / ";

/** The name of the part that holds a platform's wires. It is metal, whatever the other parts are. */
export const WIRE_PART = "[[wire]]";

const MAX_LISTED = 12;

/** Whether a part, which may have several names, answers to one, whatever its case. */
export function answersTo(part: string, name: string): boolean {
  return namesOf(part).some((known) => folded(known) === folded(name));
}

/** The parts that answer to `name`: those of the same case, if there are any. Throws if there are none. */
export function partsNamed(
  mesh: Pick<Mesh, "partNames">,
  name: string,
  place: { file?: string; line?: number },
  noun = "part",
): number[] {
  const names = mesh.partNames.map(namesOf);
  for (const fold of [(text: string): string => text, folded]) {
    const parts = [...names.keys()].filter((part) => names[part].some((known) => fold(known) === fold(name)));
    if (parts.length > 0) return parts;
  }
  const listed = mesh.partNames.slice(0, MAX_LISTED).map((known) => `"${known}"`).join(", ");
  const more = names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : "";
  throw new InputError(`The mesh has no ${noun} named "${name}".`, {
    ...place,
    remedy: `Did you mean "${nearestWord(name, names.flat())}"? Its ${noun}s are ${listed}${more}.`,
  });
}

function namesOf(part: string): string[] {
  return [part, ...part.split(NAME_SEPARATOR)];
}

function folded(name: string): string {
  return name.trim().toLowerCase();
}
