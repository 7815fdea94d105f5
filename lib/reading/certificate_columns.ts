/** What the headings of a gain standard's certificate mean. */
import { InputError } from "../common/errors.ts";
import { FREQUENCY_UNITS } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { quote } from "../formats/text.ts";
import { UNCERTAINTY } from "./certificate_uncertainty.ts";

/** A column of gain or of efficiency. */
export interface CertifiedColumn {
  quantity: "gain" | "efficiency";
  index: number;
  name: string;
  /** From the column's unit to dBi, or to dB of efficiency. */
  toDecibels(value: number): number;
}

type Place = { file: string; line?: number };

const FREQUENCY = /^f(req(uency)?)?(?![a-z])/i;
const GAIN = /gain|db[id]/i;
const EFFICIENCY = /^(tot(al)?|ref(erence)?|antenna)?[\W_]*eff(iciency)?(?![a-z])/i;

/** Columns that stand beside a gain, and often share its word or its unit. */
const BESIDE = new RegExp(
  `${UNCERTAINTY.source}|cross|x-?pol|directivity|factor|average|offset|correction|ripple|flatness|variation`,
  "i",
);

/** An uncertainty that a heading gives for its whole column, as in "Gain (dBi) ±0.5 dB". */
const OWN_TOLERANCE = /(±|\+\/?-)\s*[\d.,]+\s*(db|%)/i;

/** The words of a heading that can only be the gain itself, as against its ripple or a correction to it. */
const PLAIN_WORDS = new Set(
  ("gain realised realized peak max maximum antenna ref reference standard measured total boresight in re over half " +
    "wave dipole isotropic lin linear ratio numeric numerical abs absolute w db dbi dbic dbil dbd d bi").split(" "),
);

const RATIO = /(?<![a-z])(lin(ear)?|ratio|numeric(al)?|abs(olute)?|w\/w)(?![a-z])|%/i;
const OVER_DIPOLE = /db[\W_]*(d(?![a-z])|(re|over|above)\b.*dipole)/i;

/** A half-wave dipole's gain, to which dBd refers. */
const DIPOLE_DBI = 2.15;

/** Positive for the cells of a line that could head a certificate, and highest if they give the frequency's unit. */
export function headerScore(names: string[]): number {
  const frequency = names.findIndex((name) => FREQUENCY.test(name));
  const certifies = names.some((name, i) => i !== frequency && (GAIN.test(name) || EFFICIENCY.test(name)));
  return frequency >= 0 && certifies ? 1 + Number(/hz/i.test(names[frequency])) : 0;
}

/** The columns to read. Refuses headings that leave a column or its unit in doubt, alone or beside the file's `text`. */
export function certifiedColumns(
  headings: string[],
  text: string,
  place: Place,
  run: RunOptions,
): { frequency: { index: number; hertz: number }; certified: CertifiedColumn[] } {
  const names = headings.map((name) => name.replace(OWN_TOLERANCE, ""));
  const index = names.findIndex((name) => FREQUENCY.test(name));
  const unit = names[index]?.match(/[kmgt]?hz/i)?.[0].toLowerCase();
  const gain = soleColumn(names, GAIN, [/reali[sz]ed/i, { test: isPlainGain }, /dbi/i], place);
  const efficiency = soleColumn(names, EFFICIENCY, [/^tot/i, /db/i], place);
  if (!unit || !(gain ?? efficiency)) {
    throw new InputError("The table needs a column of frequency, with its unit, and one of gain or efficiency.", {
      ...place,
      remedy: "Head them frequency_hz (or frequency_ghz), and gain_dbi or efficiency_db.",
    });
  }

  const certified: CertifiedColumn[] = [];
  if (gain) {
    checkGainHeading(gain.name, text, place, run);
    certified.push({ quantity: "gain", ...gain, toDecibels: decibelsIn(gain.name) });
  }
  if (efficiency) {
    certified.push({ quantity: "efficiency", ...efficiency, toDecibels: decibelsIn(efficiency.name, true) });
  }
  return { frequency: { index, hertz: FREQUENCY_UNITS[unit] }, certified };
}

function isPlainGain(name: string): boolean {
  const words = name.replace(/(?<=[a-z]{2})(?=[A-Z])/g, " ").toLowerCase().match(/[a-z]+/g) ?? [];
  return words.every((word) => PLAIN_WORDS.has(word));
}

function checkGainHeading(name: string, text: string, place: Place, { onWarning }: RunOptions): void {
  const hasReference = /dbi/i.test(name) || OVER_DIPOLE.test(name) || RATIO.test(name);
  if (!hasReference && /\bdbd\b/i.test(text)) {
    throw new InputError(`The file speaks of dBd, and the heading ${quote(name)} says neither dBd nor dBi.`, {
      ...place,
      remedy: "Put the unit in the heading.",
    });
  }
  if (!hasReference && !/d ?b/i.test(name) && !/\bdbi\b/i.test(text)) {
    throw new InputError(`The heading ${quote(name)} names no unit of gain.`, {
      ...place,
      remedy: "Add [dBi], [dBd] or [linear] to it.",
    });
  }
  if (!isPlainGain(name)) {
    onWarning?.(`${place.file}: The column ${quote(name)} is taken as the standard's realised gain.`);
  }
}

/** The one column that `word` names. Of several, those that pass each `preferred` test in turn are kept. */
function soleColumn(
  names: string[],
  word: RegExp,
  preferred: Pick<RegExp, "test">[],
  place: Place,
): { name: string; index: number } | undefined {
  let found = names.map((name, index) => ({ name, index })).filter(({ name }) => word.test(name) && !BESIDE.test(name));
  for (const better of preferred) {
    if (found.some(({ name }) => better.test(name))) found = found.filter(({ name }) => better.test(name));
  }
  if (found.length <= 1) return found[0];
  throw new InputError(`It is not clear whether to use ${found.map(({ name }) => quote(name)).join(" or ")}.`, {
    ...place,
    remedy: "Keep the column that is for this standard, and remove or rename the others.",
  });
}

function decibelsIn(heading: string, ratioByDefault = false): (value: number) => number {
  if (OVER_DIPOLE.test(heading)) return (value) => value + DIPOLE_DBI;
  if (/db/i.test(heading)) return (value) => value;
  if (/%|percent|pct/i.test(heading)) return (value) => 10 * Math.log10(value / 100);
  return RATIO.test(heading) || ratioByDefault ? (value) => 10 * Math.log10(value) : (value) => value;
}

/**
 * The same lines, with either of Satimo's headers turned into an ordinary one. The older has a line for each column,
 * "3rd column=Reference gain [dB]". The newer has a comment of names and one of units, with bars between them.
 */
export function withPlainHeader(lines: string[]): string[] {
  const firstRow = lines.findIndex((line) => /^\W*\d[\d.,]*(?![a-z\d])/i.test(line) && !/^\W*#/.test(line));
  const header = lines.slice(0, Math.max(0, firstRow)), names: string[] = [];
  for (const line of header) {
    const [, number, name] = /^\W*(\d{1,2})(?:st|nd|rd|th) column\s*=([^\t;,"]*)/i.exec(line) ?? [];
    if (name) names[Number(number) - 1] = name;
    if (!/^\W*#.*\|/.test(line) || !/ANTENNA_REF_FILE/.test(header.join())) continue;
    line.replace(/[#\t;,"]/g, " ").split("|").forEach((cell, i) => names[i] = `${names[i] ?? ""} ${cell}`);
  }
  if (names.length === 0) return lines;
  const separator = /[\t;]/.exec(lines[firstRow])?.[0] ?? (/\d +[-\d]/.test(lines[firstRow]) ? "\t" : ",");
  const plain = Array.from(names, (name = "-") => name.replace(/\s+/g, " ").trim()).filter(Boolean).join(separator);
  return [...header.slice(1).fill(""), plain, ...lines.slice(firstRow)];
}
