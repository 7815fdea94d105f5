import { DEGREE } from "../../common/constants.ts";
import { FREQUENCY_UNITS } from "../../common/frequency.ts";
import { identifyLevel, type Quantity } from "./csv_levels.ts";

/** What a column of a field table holds. */
export interface Column {
  /** A coordinate such as "theta" or "ux", or a component and its part, such as "etheta.re" or ".phase". */
  key: string;
  /** The unit as spelt, in lower case without punctuation; empty if none is given. */
  unit: string;
  /** What turns the unit into degrees, metres, Hz, seconds or volts; undefined if the unit is not known. */
  factor?: number;
  /** Of a column of powers. The `factor` then turns the root of its numbers into volts. */
  quantity?: Quantity;
}

type Units = Record<string, number>;

const ANGLE: Units = {
  deg: 1,
  degs: 1,
  degree: 1,
  degrees: 1,
  rad: 1 / DEGREE,
  radian: 1 / DEGREE,
  radians: 1 / DEGREE,
};
const LENGTH: Units = {
  m: 1,
  metres: 1,
  meter: 1,
  meters: 1,
  cm: 1e-2,
  mm: 1e-3,
  um: 1e-6,
  nm: 1e-9,
  mil: 2.54e-5,
  in: 0.0254,
  inch: 0.0254,
  ft: 0.3048,
};
const TIME: Units = { s: 1, sec: 1, seconds: 1, ms: 1e-3, min: 60, h: 3600 };
const VOLTS: Units = Object.fromEntries(
  Object.entries({ "": 1, meg: 1e6, k: 1e3, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 })
    .flatMap(([prefix, size]) => ["v", "vm", "vperm", "vpermeter"].map((unit) => [prefix + unit, size])),
);
const LINEAR: Units = { ...VOLTS, lin: 1, linear: 1, au: 1 };
/** For decibels the factor is the level of 0 dB. */
const LEVEL: Units = {
  ...LINEAR,
  ...Object.fromEntries(Object.entries({ "": 1, i: 1, m: 1, 20: 1, ...VOLTS }).map(([of, size]) => [`db${of}`, size])),
};

/** Whether a column holds 20·log₁₀ of a magnitude. */
export function inDecibels({ unit }: Column): boolean {
  return unit.startsWith("db");
}

const COORDINATES: [key: string, spellings: string, Units][] = [
  ["theta", "theta|th", ANGLE],
  ["phi", "phi", ANGLE],
  ["azimuth", "azimuth(?:angle)?|azim?|az", ANGLE],
  ["elevation", "elevation(?:angle)?|elev?|el", ANGLE],
  ["angle", "angle", ANGLE],
  ["pol", "(?:probe)?pol(?:ari[sz]ation)?(?:angle)?|probe(?:angle|roll|rotation)?|chi|component", ANGLE],
  ["group", "phasegroup", {}],
  ["r", "radius|scanradius|r", LENGTH],
  ["frequency", "frequency|freq|f", FREQUENCY_UNITS],
  ["time", "time", TIME],
  ["port", "port(?:name|number|no|id)?", {}],
  ...["x", "y", "z"].map((key): [string, string, Units] => [key, key, LENGTH]),
  ...["ux", "uy", "uz", "bx", "by", "bz"].map((key): [string, string, Units] => [key, key, {}]),
];

/** The letter E, as programs write it for far and near fields. */
const E = "(?:r|near)?e";

const COMPONENTS: [key: string, spellings: string][] = [
  ["etheta", `(?:${E}|r)?theta|(?:${E}|r)?eth|et`],
  // Without its punctuation, "ephi_mag" could also be "eph_imag".
  ["ephi", `(?:${E}|r)?phi|(?:${E}|r)?eph(?!imag(?!inary))|ep|eaz(?:imuth)?`],
  ["eel", "eel(?:evation)?"],
  ["co", `(?:${E}|r)?(?:co(?:pol)?|l3x)`],
  ["cx", `(?:${E}|r)?(?:(?:cx|cross|xpol)(?:pol)?|l3y)`],
  ["rhcp", `(?:${E}|r)?rhcp?`],
  ["lhcp", `(?:${E}|r)?lhcp?`],
  ...["x", "y", "z", "r"].map((axis): [string, string] => [`e${axis}`, E + axis]),
  ["", "e|s21|s12|"],
];

const PARTS: [key: string, spellings: string, Units][] = [
  ["re", "real(?:part)?|re", LINEAR],
  ["im", "imag(?:inary)?(?:part)?|im", LINEAR],
  ["magnitude", "magnitude|magn?|amplitude|ampl?|abs|level", LEVEL],
  ["phase", "phase|pha?|phs|arg|angle|c?ang", ANGLE],
];

interface Spelling {
  key: string;
  /** What any such name holds. Looking for these first spares compiling most patterns, which is slow. */
  words: RegExp[];
  /** Matches a whole name; the unit is whichever group matched. */
  pattern: RegExp;
  units: Units;
}

function spelling(key: string, units: Units, words: string[], ...layouts: ((unit: string) => string)[]): Spelling {
  const unit = `(${Object.keys(units).join("|")})`;
  return {
    key,
    units,
    words: words.map((word) => new RegExp(word)),
    pattern: new RegExp(`^(?:${layouts.map((layout) => layout(unit)).join("|")})$`),
  };
}

const SPELLINGS: Spelling[] = [
  ...COORDINATES.map(([key, names, units]) => spelling(key, units, [names], (unit) => `(?:${names})${unit}?`)),
  ...COMPONENTS.flatMap(([component, c]) =>
    PARTS.map(([part, p, units]) =>
      spelling(
        `${component}.${part}`,
        units,
        [c, p],
        (unit) => `(?:${c})${unit}?(?:${p})`,
        (unit) => `(?:${c})(?:${p})${unit}`,
        (unit) => `${component && "r?"}(?:${p})${unit}?(?:${c})${unit}?`,
      )
    )
  ),
  // A unit alone can say which part it is: "Etheta [dB]", "dB(Etheta)", "Etheta [deg]".
  ...COMPONENTS.flatMap(([component, c]) => [
    spelling(
      `${component}.magnitude`,
      LEVEL,
      [c, "db"],
      (unit) => `(?:${c})(?=db)${unit}`,
      (unit) => `(?=db)${unit}(?:${c})`,
    ),
    spelling(`${component}.phase`, ANGLE, [c, "deg|rad"], (unit) => `(?:${c})${unit}`),
  ]),
];

/** Signs and phrases whose meaning would go with a name's punctuation. */
const RESPELLINGS: [RegExp, string][] = [
  [/θ/g, "theta"],
  [/φ/g, "phi"],
  [/χ/g, "chi"],
  [/°/g, "deg"],
  [/μ/g, "u"],
  // A µ that another program or code page has mangled must not pass for punctuation, and leave plain volts.
  [/[?\P{ASCII}](?=v)/gu, "unknown"],
  [/\bin (?=\S)/, ""],
  [/^\|(.*)\|/, "abs $1"],
  [/eph(?![a-z])/, "ephi"],
  [/db ?\((\w?v(\/m)?)\)/, "db$1"],
];

/** What a header's name means, whatever its case and punctuation; undefined for an extra column. */
export function identifyColumn(name: string): Column | undefined {
  if (name.length > 80 || /^[-+.\d]|^$/.test(name)) return undefined;
  const plain = RESPELLINGS.reduce((text, [from, to]) => text.replace(from, to), name.normalize("NFKC").toLowerCase());
  const [, stem, unit] = /^(.+?)\s*[[(]([^[(]*)[\])]$/.exec(plain) ?? [];
  const column = stem === undefined ? undefined : lookUp(stem);
  if (!column) return lookUp(plain);
  // HFSS marks a ratio by empty brackets.
  if (column.quantity && !column.unit && !unit) return lookUp(`${stem} linear`) ?? column;
  if (column.quantity) return lookUp(plain) ?? (column.unit === unit ? column : { ...column, factor: undefined });
  if (/^[ub][xyz]$/.test(column.key)) return column;
  // "r_m [m]" says its unit twice, and the two must agree.
  const again = lookUp(`${column.key.replace(".", "")}${unit}`);
  if (column.unit && again?.key === column.key) {
    const agrees = again.factor === column.factor && (inDecibels(column) || !inDecibels(again));
    return !again.unit || agrees ? column : { key: column.key, unit };
  }
  return lookUp(plain) ?? { key: column.key, unit };
}

function lookUp(name: string): Column | undefined {
  const squashed = name.replace(/[^a-z0-9]/g, "");
  for (const { key, words, pattern, units } of SPELLINGS) {
    const match = words.every((word) => word.test(squashed)) && pattern.exec(squashed);
    if (!match) continue;
    const unit = match.slice(1).find(Boolean) ?? "";
    return { key, unit, factor: unit ? units[unit] : 1 };
  }
  return identifyLevel(squashed);
}
