import type { InputError } from "../../common/errors.ts";
import { quote } from "../text.ts";
import { type Column, identifyColumn } from "./csv_columns.ts";
import { DIRECTIONS, withDirections } from "./csv_directions.ts";
import { ofOneQuantity } from "./csv_levels.ts";

/** A known column, with its name and its place in the header. */
export interface Named extends Column {
  name: string;
  index: number;
  /** It gives θ as an elevation. */
  fromHorizon?: boolean;
  /** Its component has the opposite sign. */
  negated?: boolean;
}

/** What a header's columns are for. */
export interface Choice {
  /** The coordinates and the parts of the readings. */
  numbers: Named[];
  /** The columns of names: the port, the polarisation and the phase group. */
  labels: Named[];
  /** The other columns, which may tell rows apart. One is `weighty` if its name suggests readings or their unit. */
  extras: { name: string; index: number; weighty: boolean }[];
}

/** Makes an error at the header's line. */
export type Refuse = (problem: string, remedy: string) => InputError;

/** The remedy for a header that lacks something. */
export const NAME_THE_COLUMNS = "Name the columns theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im " +
  "or x_m,y_m,z_m,ux,uy,uz,re,im. Levels alone are etheta_db and ephi_db, level_db, gain_dbi or eirp_dbm.";

const ANGLES = ["theta", "phi"], PLACE = ["x", "y", "z"];
const LABELS = ["port", "pol", "group"];
const POLARISATION = ["ux", "uy", "uz"], BORESIGHT = ["bx", "by", "bz"];

/** The components that together give a field. */
export const TRANSVERSE = [["etheta", "ephi"], ["co", "cx"], ["rhcp", "lhcp"]], CARTESIAN = ["ex", "ey", "ez"];

/** A word of a name that marks part of a complex number, a level or a unit. */
const PART = /(?<![a-z])(re(al)?|im(ag\w*)?|mag\w*|amp\w*|abs|phase|arg|c?ang|db\w*|units?)(?![a-z])/i;

/** A line that has one of these words as a cell is a title, whatever it says of gain or angles. */
const PROSE = /^(vs\.?|versus|against|of|at|over|the|and|for|with|cuts?|pattern|measured)[,:]?$/i;

/** How many known columns a header has, or 0 if they are too few for a field table. */
export function headerScore(names: string[]): number {
  const columns = names.slice(0, 1000).flatMap((name) => identifyColumn(name) ?? []);
  const keys = new Set(columns.map(({ key }) => key)), directions = DIRECTIONS.filter((key) => keys.has(key));
  // "Probe angle" is one name, and must not score more when it is split at its space.
  if (directions.length > 1 && keys.size > 3) keys.delete("angle");
  const isTitle = names.some((name) => PROSE.test(name)) && !columns.some(({ unit }) => unit);
  if (isTitle && keys.size < 6) return 0;
  if (keys.size >= 3 || ANGLES.every((key) => keys.has(key))) return keys.size;

  // One angle and one level are a cut. A title can have those words too, but not their units.
  const isCut = directions.length === 1 && [...keys].some((key) => key.endsWith(".magnitude"));
  return isCut ? 1 + columns.filter(({ unit }) => unit).length / columns.length : 0;
}

/** Sorts a header's columns. Without `withReadings`, only the coordinates are chosen. */
export function chooseColumns(names: string[], withReadings: boolean, refuse: Refuse): Choice {
  const identified = withDirections(names.flatMap((name, index): Named[] => {
    const column = identifyColumn(name);
    // A time without a unit may be a clock's or a calendar's.
    return column && (column.key !== "time" || (column.unit && column.factor)) ? [{ ...column, name, index }] : [];
  }));
  const known = ofOneQuantity(identified, !identified.some(({ key }) => key === "x"));
  const chosen = chooseKeys(new Set(known.map(({ key }) => key)), withReadings, refuse)
    .map((key) => onlyColumn(known.filter((column) => column.key === key), refuse));

  const components = new Set(chosen.map(({ key }) => key.split(".")[0]));
  const { numbers = [], labels = [] } = Object.groupBy(
    chosen,
    ({ key }) => LABELS.includes(key) ? "labels" : "numbers",
  );
  const choice: Choice = { numbers, labels, extras: [] };
  names.forEach((name, index) => {
    if (name === "-" || !withReadings || chosen.some((column) => column.index === index)) return;
    const own = identified.find((column) => column.index === index), [component, part] = own?.key.split(".") ?? [];
    // A magnitude beside the real and imaginary parts says nothing new, nor does a total beside its two parts.
    const isAlike = own?.quantity === numbers.at(-1)!.quantity;
    if (part && isAlike && (components.has(component) || (own!.quantity && !component))) return;
    const weighty = Boolean(part) || PART.test(name.replace(/(?<=[a-z])(?=[A-Z][a-z])/g, " "));
    choice.extras.push({ name: name || `column ${index + 1}`, index, weighty });
  });
  checkNothingMissed(choice, refuse);
  return choice;
}

/** Whether a table's readings have a phase, if only within groups. */
export function hasPhase({ numbers }: Choice): boolean {
  return numbers.some(({ key }) => /\.(re|phase)$/.test(key)) || !numbers.some(({ key }) => key.includes("."));
}

/** Levels alone, or one angle alone, may be a table one of whose columns has a name that is not known. */
function checkNothingMissed(choice: Choice, refuse: Refuse): void {
  const { numbers, extras } = choice, has = (key: string): boolean => numbers.some((column) => column.key === key);
  const check = (lacked: string, suspect: RegExp): void => {
    const name = extras.find(({ name }) => suspect.test(name) && identifyColumn(name)?.key !== "group")?.name;
    if (!name) return;
    throw refuse(
      `The header has no column for ${lacked}, unless ${quote(name)} is one.`,
      `${NAME_THE_COLUMNS} If it is not, remove it.`,
    );
  };
  if (!hasPhase(choice)) check("the phase", /(ph|f)ase|(?<![a-z])(arg|phs?)(?![a-z])/i);
  if (has("theta") !== has("phi")) check(has("phi") ? "theta" : "phi", /deg|rad|°|angle|theta|phi/i);
  if (
    numbers.some(({ fromHorizon }) => fromHorizon) && hasPhase(choice) && has("phi") && /co\./.test(keysOf(numbers))
  ) {
    throw refuse(
      "With azimuth and elevation, it is not clear about which axis the co-polar component is defined.",
      "Give E_θ and E_φ, or E_az and E_el.",
    );
  }
}

function keysOf(columns: Named[]): string {
  return columns.map(({ key }) => key).join();
}

function chooseKeys(present: Set<string>, withReadings: boolean, refuse: Refuse): string[] {
  const has = (key: string): boolean => present.has(key);
  const all = (keys: string[]): string[] => {
    const missing = keys.filter((key) => !has(key)).map((key) => key.replace(/^\./, "").replace(".", "_"));
    if (missing.length) throw refuse(`The header has no column for ${missing.join(", ")}.`, NAME_THE_COLUMNS);
    return keys;
  };
  const spherical = ANGLES.every(has) ? !(has("ux") && has("x")) : ![...PLACE, "ux"].some(has);
  const isCut = withReadings && ANGLES.some(has) && [...present].some((key) => key.includes("."));
  const vectors = spherical ? [] : [POLARISATION, BORESIGHT].filter((vector) => vector.some(has));
  const keys = [
    ...all(!spherical ? PLACE : isCut ? ANGLES.filter(has) : ANGLES),
    ...vectors.flatMap(all),
    ...["frequency", "port", "time", ...(spherical ? ["r"] : [])].filter(has),
  ];
  if (!withReadings) return keys;

  const mentioned = (component: string): boolean => [...present].some((key) => key.startsWith(`${component}.`));
  const phased = (component: string): boolean => ["re", "im", "phase"].some((part) => has(`${component}.${part}`));
  const groups = spherical ? [...TRANSVERSE, CARTESIAN, [""]] : has("ux") ? [[""]] : [CARTESIAN, ...TRANSVERSE, [""]];
  const complex = groups.filter((each) => each.some(phased)), named = complex.filter(([first]) => first);
  const offered = named.length ? named : complex.length ? complex : groups;
  const group = offered.find((each) => each.every(mentioned)) ?? offered.find((each) => each.some(mentioned)) ?? [];

  const byRow = group[0] === "" && !has("ux") && has("pol");
  if (group[0] === "" && !spherical && !byRow) all(POLARISATION);
  // A direction's field cannot be had from fewer than three Cartesian components, nor from their levels.
  const projected = spherical && group === CARTESIAN;
  const parts = complex.length || projected ? [["re", "im"], ["magnitude", "phase"]] : [["magnitude"]];
  for (const component of projected ? group : group.filter(mentioned)) {
    const pairs = parts.map((pair) => pair.map((part) => `${component}.${part}`));
    keys.push(...all(pairs.find((pair) => pair.every(has)) ?? pairs.find((pair) => pair.some(has)) ?? pairs[0]));
  }
  return [...keys, ...byRow ? ["pol"] : [], ...complex.length && has("group") ? ["group"] : []];
}

function onlyColumn([column, twin]: Named[], refuse: Refuse): Named {
  if (twin) {
    throw refuse(`The columns ${quote(column.name)} and ${quote(twin.name)} mean the same.`, "Rename or remove one.");
  }
  if (column.factor !== undefined) return column;
  throw refuse(
    `The unit of the column ${quote(column.name)} is not one that it can have.`,
    "Use deg or rad; m, cm, mm or in; Hz to GHz; V, V/m or dB; dBi for gain, and dBm or W for EIRP.",
  );
}
