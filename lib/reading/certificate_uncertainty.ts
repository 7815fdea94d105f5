/** What a certificate says of its own uncertainty, as the half-width in dB of a 95 % interval. */
import { InputError } from "../common/errors.ts";
import { parseNumber, quote } from "../formats/text.ts";

/** A column of uncertainty. */
export interface UncertaintyColumn {
  index: number;
  /** From the column's unit and coverage. */
  toDecibels(value: number): number;
}

/** The words and signs that mark an uncertainty. */
export const UNCERTAINTY =
  /uncert|unc(?![a-z])|error|toler|(?<![a-z])tol(?![a-z])|accura|deviat|std\W*dev|sigma|delta|[±Δσ]|\+\/?-|^m?u(?![a-z])/i;

/** Other things whose uncertainty a certificate may give. */
const OF_ANOTHER =
  /s11|return|vswr|reflect|phase|cross|x-?pol|axial|directivity|temperature|humidity|distance|freq\w*\W*(unc|err|tol|acc)/i;

const ONE_SIGMA = /(standard|std)\W*(unc|dev|err)|sigma|σ/i;
const COVERAGE = /(?<![a-z])k\s*=\s*(\d(?:[.,]\d+)?)|(\d)\s*-?(?:σ|sigma)/i;
const CONFIDENCE = /(68|9[059])([.,]\d+)?\s*%/g;

/** The coverage factor of a 95 % interval. */
const EXPANDED = 2;

/** The columns that give the uncertainty of the gain or the efficiency. `remarks` are the lines that are not rows. */
export function uncertaintyColumns(
  names: string[],
  remarks: string[],
  place: { file: string; line?: number },
): UncertaintyColumn[] {
  return names.flatMap((name, index) => {
    if (!UNCERTAINTY.test(name) || OF_ANOTHER.test(name) || /hz/i.test(name) || amountsIn(name).length) return [];

    const heading = name.replace(CONFIDENCE, ""), factor = expansionOf(name, remarks);
    const percent = !/db/i.test(heading) && /%|percent|pct/i.test(heading);
    const besideRatio = names.some((other) => /%|lin|ratio|numeric/i.test(other.replace(CONFIDENCE, "")));
    if (!percent && !/db/i.test(heading) && besideRatio) {
      throw new InputError(`The uncertainty ${quote(name)} is not said to be in dB or in per cent.`, {
        ...place,
        remedy: "Give it in dB, and put [dB] in its heading.",
      });
    }
    return [{ index, toDecibels: (value: number) => inDecibels(factor * Math.abs(value), percent) }];
  });
}

/** The greatest uncertainty that is given in words, such as "Uncertainty: ±0.5 dB (k = 2)". */
export function remarkedUncertainty(remarks: string[]): number | undefined {
  const stated = remarks.flatMap((line) => line.split(/;|\. |, /).map((clause) => ({ clause, line })))
    .filter(({ clause, line }) => UNCERTAINTY.test(line) && !OF_ANOTHER.test(clause))
    .flatMap(({ clause, line }) =>
      amountsIn(clause).map(({ value, percent }) => inDecibels(expansionOf(line, remarks) * value, percent))
    );
  return stated.length ? Math.max(...stated) : undefined;
}

/** The amounts that follow a word of uncertainty, as in "accuracy 0.5 dB", "±12 %" and "Uncertainty [dB]: 0.5". */
function amountsIn(text: string): { value: number; percent: boolean }[] {
  const plain = text.replace(CONFIDENCE, "").replace(new RegExp(COVERAGE, "gi"), "");
  const start = plain.search(UNCERTAINTY);
  if (start < 0) return [];

  const amounts = /(\d*\.?\d+|\d+,\d+)\s*(db|%)(?!i|d)|(db|%)[\])]?\s*[:=,\t]\s*(?:±|\+\/?-)?\s*(\d*\.?\d+)\W*$/gi;
  return [...plain.slice(start).matchAll(amounts)].map(([, before, unit, laterUnit, after]) => ({
    value: parseNumber((before ?? after).replace(",", ".")),
    percent: (unit ?? laterUnit) === "%",
  }));
}

/** What turns a figure into an expanded uncertainty. One that does not say otherwise is expanded already. */
function expansionOf(own: string, remarks: string[]): number {
  const coverageIn = (text: string): number | undefined => {
    const [, k, sigmas] = COVERAGE.exec(text) ?? [];
    return k ?? sigmas ? parseNumber((k ?? sigmas).replace(",", ".")) : undefined;
  };
  const implied = /expand/i.test(own) ? EXPANDED : ONE_SIGMA.test(own) || /68\s*%/.test(own) ? 1 : undefined;
  return EXPANDED / (coverageIn(own) || implied || coverageIn(remarks.join("\n")) || EXPANDED);
}

/** A share of the power is wider in dB downwards than upwards. */
function inDecibels(amount: number, percent: boolean): number {
  return percent ? -10 * Math.log10(Math.max(1 - amount / 100, 0.01)) : amount;
}
