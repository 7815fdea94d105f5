import type { InputError } from "../../common/errors.ts";
import { quote } from "../text.ts";
import { type Column, identifyColumn } from "./csv_columns.ts";

/** A known column, with its name and its place in the header. */
export type Named = Column & { name: string; index: number };

/** What a header's columns are for. */
export interface Choice {
  /** The coordinates and the parts of the readings. */
  numbers: Named[];
  port?: Named;
  /** The other columns, which may tell rows apart. One is `weighty` if its name suggests readings or their unit. */
  extras: { name: string; index: number; weighty: boolean }[];
}

/** Makes an error at the header's line. */
export type Refuse = (problem: string, remedy: string) => InputError;

/** The remedy for a header that lacks something. */
export const NAME_THE_COLUMNS = "Name the columns theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im " +
  "or x_m,y_m,z_m,ux,uy,uz,re,im.";

const ANGLES = ["theta", "phi"], PLACE = ["x", "y", "z"];
const POLARISATION = ["ux", "uy", "uz"], BORESIGHT = ["bx", "by", "bz"];

/** The components that together give a field. */
export const TRANSVERSE = [["etheta", "ephi"], ["co", "cx"], ["rhcp", "lhcp"]], CARTESIAN = ["ex", "ey", "ez"];

/** A word of a name that marks part of a complex number, a level or a unit. */
const PART = /(?<![a-z])(re(al)?|im(ag\w*)?|mag\w*|amp\w*|abs|phase|arg|c?ang|db\w*|units?)(?![a-z])/i;

/** How many known columns a header has, or 0 if they are too few for a field table. */
export function headerScore(names: string[]): number {
  const keys = new Set(names.slice(0, 1000).map((name) => identifyColumn(name)?.key));
  keys.delete(undefined);
  return keys.size >= 3 || ANGLES.every((key) => keys.has(key)) ? keys.size : 0;
}

/** Sorts a header's columns. Without `withReadings`, only the coordinates are chosen. */
export function chooseColumns(names: string[], withReadings: boolean, refuse: Refuse): Choice {
  const known = names.flatMap((name, index): Named[] => {
    const column = identifyColumn(name);
    // A time without a unit may be a clock's or a calendar's.
    return column && (column.key !== "time" || (column.unit && column.factor)) ? [{ ...column, name, index }] : [];
  });
  const chosen = chooseKeys(new Set(known.map(({ key }) => key)), withReadings, refuse)
    .map((key) => onlyColumn(known.filter((column) => column.key === key), refuse));

  const components = new Set(chosen.map(({ key }) => key.split(".")[0]));
  const choice: Choice = { numbers: chosen.filter(({ key }) => key !== "port"), extras: [] };
  choice.port = chosen.find(({ key }) => key === "port");
  names.forEach((name, index) => {
    if (name === "-" || !withReadings || chosen.some((column) => column.index === index)) return;
    const [component, part] = known.find((column) => column.index === index)?.key.split(".") ?? [];
    // A magnitude beside the real and imaginary parts says nothing new.
    if (part && components.has(component)) return;
    const weighty = Boolean(part) || PART.test(name.replace(/(?<=[a-z])(?=[A-Z][a-z])/g, " "));
    choice.extras.push({ name: name || `column ${index + 1}`, index, weighty });
  });
  return choice;
}

function chooseKeys(present: Set<string>, withReadings: boolean, refuse: Refuse): string[] {
  const has = (key: string): boolean => present.has(key);
  const all = (keys: string[]): string[] => {
    const missing = keys.filter((key) => !has(key)).map((key) => key.replace(/^\./, "").replace(".", "_"));
    if (missing.length) throw refuse(`The header has no column for ${missing.join(", ")}.`, NAME_THE_COLUMNS);
    return keys;
  };
  const spherical = ANGLES.every(has) ? !(has("ux") && has("x")) : ![...PLACE, "ux"].some(has);
  const vectors = spherical ? [] : [POLARISATION, BORESIGHT].filter((vector) => vector.some(has));
  const keys = [
    ...all(spherical ? ANGLES : PLACE),
    ...vectors.flatMap(all),
    ...["frequency", "port", "time", ...(spherical ? ["r"] : [])].filter(has),
  ];
  if (!withReadings) return keys;

  const mentioned = (component: string): boolean => [...present].some((key) => key.startsWith(`${component}.`));
  const groups = spherical ? [...TRANSVERSE, CARTESIAN] : has("ux") ? [[""]] : [CARTESIAN, ...TRANSVERSE, [""]];
  const group = groups.find((each) => each.every(mentioned)) ?? groups.find((each) => each.some(mentioned)) ?? [];
  if (group[0] === "") all(POLARISATION);
  // A direction's field cannot be had from fewer than three Cartesian components.
  for (const component of spherical && group === CARTESIAN ? group : group.filter(mentioned)) {
    const pairs = [["re", "im"], ["magnitude", "phase"]].map((pair) => pair.map((part) => `${component}.${part}`));
    keys.push(...all(pairs.find((pair) => pair.every(has)) ?? pairs.find((pair) => pair.some(has)) ?? pairs[0]));
  }
  return keys;
}

function onlyColumn([column, twin]: Named[], refuse: Refuse): Named {
  if (twin) {
    throw refuse(`The columns ${quote(column.name)} and ${quote(twin.name)} mean the same.`, "Rename or remove one.");
  }
  if (column.factor !== undefined) return column;
  throw refuse(
    `The unit of the column ${quote(column.name)} is not one that it can have.`,
    "Use deg or rad; m, cm, mm or in; Hz to GHz; V, V/m or dB.",
  );
}
