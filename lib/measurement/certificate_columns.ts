/** What the headings of a gain standard's certificate mean. */
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { quote } from "../formats/text.ts";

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
const BESIDE =
  /uncert|unc(?![a-z])|error|toler|accura|deviat|sigma|delta|[±Δσ]|\+\/?-|cross|x-?pol|directivity|factor|average/i;

const RATIO = /(?<![a-z])(lin(ear)?|ratio|numeric(al)?|abs(olute)?)(?![a-z])/i;

/** A half-wave dipole's gain, to which dBd refers. */
const DIPOLE_DBI = 2.15;

/** Positive for the cells of a line that could head a certificate, and highest if they give the frequency's unit. */
export function headerScore(names: string[]): number {
  const frequency = names.findIndex((name) => FREQUENCY.test(name));
  const certifies = names.some((name, i) => i !== frequency && (GAIN.test(name) || EFFICIENCY.test(name)));
  return frequency >= 0 && certifies ? 1 + Number(/hz/i.test(names[frequency])) : 0;
}

/** The columns to read. Refuses headings that leave a column or its unit in doubt. */
export function certifiedColumns(
  names: string[],
  place: Place,
  { onWarning }: RunOptions,
): { frequency: { index: number; hertz: number }; certified: CertifiedColumn[] } {
  const index = names.findIndex((name) => FREQUENCY.test(name));
  const unit = names[index]?.match(/[kmg]?hz/i)?.[0].toLowerCase();
  const gain = soleColumn(names, GAIN, [/reali[sz]ed/i, /dbi/i], place);
  const efficiency = soleColumn(names, EFFICIENCY, [/^tot/i, /db/i], place);
  if (!unit || !(gain ?? efficiency)) {
    throw new InputError("The table needs a column of frequency, with its unit, and one of gain or efficiency.", {
      ...place,
      remedy: "Head them frequency_hz (or frequency_ghz), and gain_dbi or efficiency_db.",
    });
  }

  const certified: CertifiedColumn[] = [];
  if (gain) {
    if (!/db/i.test(gain.name) && !RATIO.test(gain.name)) {
      onWarning?.(`${place.file}: The heading ${quote(gain.name)} names no unit of gain, and dBi is assumed.`);
    }
    certified.push({ quantity: "gain", ...gain, toDecibels: decibelsIn(gain.name) });
  }
  if (efficiency) {
    certified.push({ quantity: "efficiency", ...efficiency, toDecibels: decibelsIn(efficiency.name, true) });
  }
  return { frequency: { index, hertz: 1000 ** ["hz", "khz", "mhz", "ghz"].indexOf(unit) }, certified };
}

/** The one column that `word` names. Of several, those with each `preferred` word in turn are kept. */
function soleColumn(
  names: string[],
  word: RegExp,
  preferred: RegExp[],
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
  if (/dbd/i.test(heading)) return (value) => value + DIPOLE_DBI;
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
