/** What each array of a file holds: as the user says, or else as its name does. */
import { InputError } from "../../common/errors.ts";
import { nearestWord } from "../../common/nearest.ts";
import { type NamedArray, rearranged, sizeOf, stridesOf } from "../arrays/array.ts";
import { quote } from "../text.ts";
import { parameterName, parseParameter } from "../touchstone/network.ts";
import { identifyColumn } from "./csv_columns.ts";
import type { FileLayout } from "./layout.ts";

/** An array with its meaning. */
export interface Role {
  array: NamedArray;
  /** As a table's column would be named. That of a complex array lacks its `_re` and `_im`. */
  column: string;
  /** What `identifyColumn` makes of that; "reflection" for the antenna's own. */
  key: string;
  /** The dimension of the readings that the user says it runs along, from 0. */
  along?: number;
}

/** Makes an error whose remedy lists the arrays. */
export type Refuse = (problem: string, hint?: string) => InputError;

/** The arrays of a written file that are about the others. */
const ABOUT = ["dimensions", "provenance"];

const MOST_LISTED = 30;

/** How scripts name an axis that a table would name otherwise. */
const RESPELLINGS: [RegExp, string][] = [
  [/_?(vec(tor)?|val(ue)?s|axis|list|grid|mesh|arr(ay)?)(?=$|_)/i, ""],
  [/^frequencies/i, "frequency"],
  [/^(freq|angle|theta|phi|azimuth|elevation|port|pol|polari[sz]ation)s(?![a-z])/, "$1"],
];

export function refuser(arrays: NamedArray[], file: string): Refuse {
  const lines = arrays.slice(0, MOST_LISTED).map(({ name, shape, kind }) => {
    const what = kind === "other" ? "of a kind that is not read" : kind;
    return `  ${name.replace(/\p{C}/gu, " ")}: ${[shape.join(" × "), what].filter(Boolean).join(", ")}\n`;
  });
  if (arrays.length > MOST_LISTED) lines.push(`  and ${arrays.length - MOST_LISTED} more\n`);

  const usual = 'as in "ang=theta_deg,f=frequency_ghz,data=s21". An array given as NAME=- is left out';
  return (problem, hint = usual) =>
    new InputError(problem, {
      file,
      remedy: `The file holds:\n${lines.join("")}Say what its arrays are with the option \`arrays\`, ${hint}.`,
    });
}

/** The arrays that are used, and the names of those that are not. */
export function rolesOf(arrays: NamedArray[], layout: FileLayout, refuse: Refuse): { roles: Role[]; unused: string[] } {
  const told = statementsOf(arrays, layout, refuse);
  const roles = [...told].flatMap(([array, meaning]) => toldRoles(widened(array, meaning, arrays), meaning, refuse));

  const rest = arrays.filter((array) => !told.has(array) && !ABOUT.includes(array.name));
  const [to, from] = parseParameter(layout.parameter ?? "S21");
  const [reading, reflection] = [parameterName(to, from), parameterName(from, from)];
  const hasParameter = (name: string): boolean => rest.some((array) => parameterIn(array) === name);
  if (layout.parameter !== undefined && !hasParameter(reading)) throw refuse(`No array is named ${reading}.`);

  const taken = new Set(roles.map(({ key }) => key)), hasReadings = roles.some(isReading);
  for (const array of rest.filter(({ kind, shape }) => kind !== "other" && sizeOf(shape) > 0)) {
    const parameter = parameterIn(array);
    let name = RESPELLINGS.reduce((text, [from, to]) => text.replace(from, to), ownName(array));
    if (parameter === reading) name = name.replace(/s\d\d/i, "s21");
    else if (parameter === reflection) name = name.replace(/s\d\d/i, "s11");
    else if (parameter && hasParameter(reading)) continue;

    const role = roleOf(widened(array, name, arrays), name) ?? (parameter ? undefined : roleOf(array, ownName(array)));
    if (role && !taken.has(role.key) && !(hasReadings && isReading(role))) roles.push(role);
  }

  // Whatever it is called, the only complex array can be nothing else.
  const isUsed = (array: NamedArray): boolean => roles.some((role) => role.array.name === array.name);
  const complex = rest.filter((array) => array.kind === "complex" && !isUsed(array) && !parameterIn(array));
  if (!roles.some(isReading) && complex.length === 1) roles.push({ array: complex[0], column: "s21", key: ".re" });
  return { roles, unused: rest.filter((array) => !isUsed(array)).map(({ name }) => name) };
}

export function isReading({ key }: Role): boolean {
  return key.includes(".");
}

/** An array's name without its group's or its structure's. */
export function leafOf({ name }: NamedArray): string {
  return name.split(/[./]/).at(-1)!;
}

/** Its leaf, with the group or structure if that says what it is a part of, as in "etheta/real". */
function ownName(array: NamedArray): string {
  const leaf = leafOf(array), both = array.name.split(/[./]/).slice(-2).join("_");
  const isPart = identifyColumn(leaf)?.key.startsWith(".") && !/s\d\d/i.test(leaf);
  return isPart && (identifyColumn(both) || /^s\d\d_/i.test(both)) ? both : leaf;
}

/** MATLAB makes an array real when its imaginary parts are all zero, as one of two complex components may be. */
function widened(array: NamedArray, name: string, arrays: NamedArray[]): NamedArray {
  const isComponent = !identifyColumn(name) && /^\w+\.re$/.test(identifyColumn(`${name}_re`)?.key ?? "");
  const hasPartner = arrays.some(({ kind, shape }) => kind === "complex" && `${shape}` === `${array.shape}`);
  if (array.kind !== "real" || !isComponent || !hasPartner) return array;
  return { ...array, kind: "complex", load: () => ({ ...array.load(), im: new Float64Array(sizeOf(array.shape)) }) };
}

function parameterIn(array: NamedArray): string | undefined {
  return /(?<![a-z])s\d\d(?!\d)/i.exec(ownName(array))?.[0].toUpperCase();
}

function roleOf(array: NamedArray, name: string, unit = array.unit): Role | undefined {
  const isComplex = array.kind === "complex";
  if (isComplex && /^s11$/i.test(name)) return { array, column: name, key: "reflection" };

  const column = unit && !isComplex ? `${name} [${unit}]` : name;
  const key = identifyColumn(isComplex ? `${name}_re` : column)?.key;
  const suits = array.kind !== "text" || ["port", "pol", "group"].includes(key!);
  return key && suits ? { array, column, key } : undefined;
}

/** What the options say of each array that they name. */
function statementsOf(arrays: NamedArray[], layout: FileLayout, refuse: Refuse): Map<NamedArray, string> {
  const told = new Map<NamedArray, string>();
  for (const item of layout.arrays?.split(",") ?? []) {
    const words = item.split("=").map((word) => word.trim());
    if (words.length !== 2) throw refuse(`${quote(item)}, in the option \`arrays\`, is not NAME=MEANING.`);

    const [name, meaning] = words;
    const exact = arrays.filter((array) => array.name === name.replace(/^\//, ""));
    const [array, twin] = exact.length ? exact : arrays.filter((array) => leafOf(array) === name);
    if (twin) throw refuse(`Several arrays are named ${quote(name)}.`, "and give each its whole name");
    if (!array) {
      const nearest = nearestWord(name, arrays.map(({ name }) => name));
      throw refuse(`No array is named ${quote(name)}.${nearest ? ` Did you mean ${quote(nearest)}?` : ""}`);
    }
    if (told.has(array)) throw refuse(`The option \`arrays\` names ${quote(name)} twice.`);
    told.set(array, meaning);
  }

  const { columns } = layout;
  if (!columns) return told;
  const tables = arrays.filter((array) =>
    !told.has(array) && array.shape.length > 1 && array.shape.includes(columns.length)
  );
  if (tables.length === 1) return told.set(tables[0], columns.join("+"));
  throw refuse(
    `${
      tables.length ? "Several arrays have" : "No array has"
    } the ${columns.length} columns that the option \`columns\` names.`,
    'as in "table=theta_deg+phi_deg+re+im"',
  );
}

/** A meaning is a column's name, or one for each layer with + between. After @ comes its dimension, from 1. */
function toldRoles(array: NamedArray, meaning: string, refuse: Refuse): Role[] {
  const [, list, number] = /^(.*?)(?:@([1-9]\d*))?$/s.exec(meaning)!;
  const names = list.split("+").map((name) => name.trim());
  const along = number ? Number(number) - 1 : undefined;
  const layers = names.length > 1 ? layersOf(array, names.length, along, refuse) : [array];

  return names.flatMap((name, i) => {
    if (name === "-") return [];
    // A unit in the user's name for it comes before the file's.
    const role = array.kind === "other"
      ? undefined
      : roleOf(layers[i], name, identifyColumn(name)?.unit ? "" : array.unit);
    if (role) return [{ ...role, along: names.length > 1 ? undefined : along }];
    throw refuse(`The array ${quote(array.name)} cannot be ${quote(name)}.`, USES[array.kind]);
  });
}

const USES = {
  real: "naming it as a column, such as theta_deg, x_mm, frequency_ghz, s21_db or etheta_re",
  complex: "naming a complex one s21, s11, etheta, ephi, co, cx, rhcp, lhcp, ex, ey or ez",
  text: "naming one of text port or pol",
  other: "once it is saved as a plain array of numbers",
};

function layersOf(array: NamedArray, count: number, along: number | undefined, refuse: Refuse): NamedArray[] {
  const { shape, name } = array, dimension = along ?? shape.indexOf(count);
  if (shape[dimension] !== count || (along === undefined && shape.lastIndexOf(count) !== dimension)) {
    throw refuse(
      `The array ${quote(name)} does not have one dimension of ${count}.`,
      'with a name for each layer and their dimension, as in "data=etheta+ephi@3"',
    );
  }

  // A dimension of 1 stays in its place, so that the others keep their numbers.
  const own = shape.with(dimension, 1), strides = stridesOf(shape);
  let whole: ReturnType<NamedArray["load"]> | undefined;
  return Array.from({ length: count }, (_, layer) => ({
    ...array,
    shape: own,
    load: () => rearranged(whole ??= array.load(), own, strides, layer * strides[dimension]),
  }));
}
