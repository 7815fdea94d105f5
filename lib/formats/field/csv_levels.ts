/** Columns of gain, EIRP or power, and which of them a table is read by. */
import { ETA } from "../../common/constants.ts";
import type { Field } from "../../pattern/field.ts";
import type { Column } from "./csv_columns.ts";

/** What a column of levels measures. "total" is both polarisations of a field, and "power" what a receiver read. */
export type Quantity = "eirp" | "realised" | "gain" | "directivity" | "total" | "power";

/** The far field in peak volts of an isotropic antenna that radiates one watt. */
export const ISOTROPIC_VOLTS = Math.sqrt(ETA / (2 * Math.PI));

/** A half-wave dipole's gain, as a ratio. */
export const DIPOLE_GAIN = 10 ** 0.215;

/** Each unit as a ratio, or in watts. For decibels it is the power of 0 dB. */
const RATIOS = { "": 1, lin: 1, linear: 1, mag: 1, abs: 1, db: 1, db10: 1, dbi: 1, dbic: 1, dbil: 1, dbd: DIPOLE_GAIN };
const WATTS = { w: 1, mw: 1e-3, uw: 1e-6, dbw: 1, dbm: 1e-3, dbmw: 1e-3 };

const QUANTITIES: [Quantity, spellings: string, units: Record<string, number>, volts: number][] = [
  ["eirp", "eirp", WATTS, ISOTROPIC_VOLTS],
  ["eirp", "erp", WATTS, ISOTROPIC_VOLTS * Math.sqrt(DIPOLE_GAIN)],
  ["realised", "reali[sz]edgain|rlzdgain|grlz", RATIOS, ISOTROPIC_VOLTS],
  ["gain", "gain", RATIOS, ISOTROPIC_VOLTS],
  ["directivity", "directivity|dir|norm(?:ali[sz]ed)?gain|rel(?:ative)?gain", RATIOS, 1],
  ["total", "r?etot(?:al)?|total(?:level)?", { db: 1, dbm: 1 }, 1],
  ["power", "(?:rx|received)?(?:power|pwr)|rssi?", { ...WATTS, db: 1, dbm: 1 }, 1],
];

const POLARISATIONS: [component: string, spellings: string][] = [
  ["", "tot(?:al)?"],
  ["etheta", "e?theta|v(?:ert(?:ical)?)?(?:pol)?"],
  ["ephi", "e?phi|h(?:or(?:iz(?:ontal)?)?)?(?:pol)?"],
  ["co", "co(?:pol(?:ar)?)?|l3x"],
  ["cx", "(?:cx|cross|x)(?:pol(?:ar)?)?|l3y"],
  ["rhcp", "rhcp?"],
  ["lhcp", "lhcp?"],
];

/** The column that a name without its punctuation means, as "gainthetadbi" or "dbrealizedgaintotal" do. */
export function identifyLevel(squashed: string): Column | undefined {
  const any = `(${POLARISATIONS.map(([, spellings]) => spellings).join("|")})?`;
  for (const [quantity, names, units, volts] of QUANTITIES) {
    if (!new RegExp(names).test(squashed)) continue;
    const unit = `(${Object.keys(units).filter(Boolean).join("|")})?`;
    // After a receiver's unit, a V is that of dBmV and not a polarisation.
    const last = volts === 1 ? "" : any;
    const match = new RegExp(`^${unit}${any}(?:${names})${any}${unit}${last}$`).exec(squashed);
    if (!match) continue;

    const spelt = match[4] ?? match[1] ?? "", polarisation = match[2] ?? match[3] ?? match[5] ?? "total";
    const [component] = POLARISATIONS.find(([, spellings]) => new RegExp(`^(?:${spellings})$`).test(polarisation))!;
    const factor = spelt in units ? volts * Math.sqrt(units[spelt]) : undefined;
    return { key: `${component}.magnitude`, unit: spelt, factor, quantity };
  }
  return undefined;
}

/** From the most telling to the least. A plain level stands for undefined. */
const PREFERRED = ["eirp", "realised", "gain", "directivity", "total", undefined, "power"];

/** The columns, with the levels of one quantity alone: of none if there are complex readings without them. */
export function ofOneQuantity<Each extends Column>(columns: Each[], atAngles: boolean): Each[] {
  const isLevel = ({ key }: Column): boolean => key.endsWith(".magnitude");
  const plain = columns.filter(({ quantity }) => !quantity);
  const isComplex = plain.some(({ key }) =>
    key.endsWith(".re") ||
    (key.endsWith(".phase") && plain.some((other) => other.key === key.replace("phase", "magnitude")))
  );
  if (isComplex) return plain;

  const levels = columns.filter((each) => isLevel(each) && (atAngles || !each.quantity || each.quantity === "power"));
  const rank = (own: Each[]): number =>
    PREFERRED.indexOf(own[0].quantity) + (own.filter(({ key }) => key[0] !== ".").length > 1 ? 0 : PREFERRED.length);
  const [best = []] = [...Map.groupBy(levels, ({ quantity }) => quantity).values()].sort((a, b) => rank(a) - rank(b));
  return columns.filter((each) => !isLevel(each) || best.includes(each));
}

/** Gain and EIRP are those of a far field, at whatever distance they were measured. */
export function isFar(unit: Field["unit"]): boolean {
  return unit === "gain" || unit === "eirp";
}

/** What the chosen columns say that their readings are. A receiver gives a field's strength in dB as its RMS. */
export function unitOf(columns: Column[]): Field["unit"] {
  const parts = columns.filter(({ key }) => /\.(re|im|magnitude)$/.test(key));
  const atAngles = !columns.some(({ key }) => key === "x");
  const hasPhase = columns.some(({ key }) => /\.(re|phase)$/.test(key));
  const [first, ...others] = parts.map(({ quantity, unit }): Field["unit"] => {
    if (quantity) return quantity === "eirp" ? quantity : /gain|realised/.test(quantity) ? "gain" : undefined;
    if (/v(m|perm(eter)?)$/.test(unit)) return unit.startsWith("db") ? "rms" : "peak";
    return unit === "dbi" && !hasPhase && atAngles ? "gain" : undefined;
  });
  return others.every((unit) => unit === first) ? first : undefined;
}
