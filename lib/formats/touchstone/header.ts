/** What a Touchstone file says before its data: the option line, and the keywords of version 2. */
import { FREQUENCY_UNITS } from "../../common/frequency.ts";
import { type LineReader, parseNumber, quote, wordsOf } from "../text.ts";
import { EXPORT_AGAIN } from "../text_numbers.ts";

export interface Header {
  version: 1 | 2;
  /** The size of the unit of frequency, in Hz. */
  unit: number;
  /** S, Y, Z, H or G, in lower case. */
  kind: string;
  /** RI, MA or DB, in lower case. */
  form: string;
  /** In Ω: one for all ports, or one for each. */
  references: number[];
  /** Version 1 leaves this to the file's name. */
  ports?: number;
  /** How many frequencies version 2 announces. */
  count?: number;
  /** Full, lower or upper. */
  matrix: string;
  /** Whether a two-port's 21 comes before its 12. */
  byColumns?: boolean;
}

/** The next line that holds more than a comment, without its comment. */
export function nextStatement(reader: LineReader): string | undefined {
  for (let line; (line = reader.next()) !== undefined;) {
    const comment = line.indexOf("!");
    const text = (comment < 0 ? line : line.slice(0, comment)).trim();
    if (text) return text;
  }
}

/** The keyword of a line in lower case, and the words that follow it. */
export function keywordOf(text: string): [keyword: string | undefined, words: string[]] {
  const [, keyword, rest = ""] = /^\[([^\]]*)\](.*)/.exec(text.toLowerCase()) ?? [];
  return [keyword?.trim().replace(/[\s_-]+/g, " "), wordsOf(rest)];
}

/** Reads up to the first line of data. */
export function readHeader(reader: LineReader): Header {
  const opening = nextStatement(reader) ?? "";
  const [keyword, [version]] = keywordOf(opening);
  if (keyword !== "version") return { ...optionsOf(opening, reader), version: 1, matrix: "full", byColumns: true };
  if (!/^2(\.[01])?$/.test(version)) {
    throw reader.refuse(`${quote(opening)} is not a known version.`, "Save it as Touchstone 1 or 2.");
  }

  const header: Header = { ...optionsOf(nextStatement(reader) ?? "", reader), version: 2, matrix: "full" };
  while (takeKeyword(header, reader));

  const lacked = (!header.ports && "[Number of Ports]") || (!header.count && "[Number of Frequencies]") ||
    (header.ports === 2 && header.matrix === "full" && header.byColumns === undefined && "[Two-Port Data Order]");
  if (lacked) throw reader.refuse(`The data start with no ${lacked}.`, "Add it before [Network Data].");
  return header;
}

function optionsOf(text: string, reader: LineReader): Pick<Header, "unit" | "kind" | "form" | "references"> {
  const remedy = 'The data of a Touchstone file follow a line such as "# GHz S RI R 50".';
  if (!text.startsWith("#")) {
    throw reader.refuse(text ? `Expected the option line, but found ${quote(text)}.` : "The file is empty.", remedy);
  }

  const options = { unit: 1e9, kind: "s", form: "ma", references: [] as number[] };
  for (const word of wordsOf(text.slice(1).toLowerCase().replace(/\br(?=\d)/, "r "))) {
    // scikit-rf has written a resistance as (50+0j).
    const ohms = parseNumber(word.replace(/^\((.*)[+-]0j\)$/, "$1").replace(",", "."));
    if (Object.hasOwn(FREQUENCY_UNITS, word)) options.unit = FREQUENCY_UNITS[word];
    else if (/^[syzhg]$/.test(word)) options.kind = word;
    else if (/^(ri|ma|db)$/.test(word)) options.form = word;
    else if (ohms > 0) options.references.push(ohms);
    else if (/j\)?$/.test(word)) throw reader.refuse("The reference impedance is complex.", "Renormalise to 50 Ω.");
    else if (!/^(r|ohms?)$/.test(word)) throw reader.refuse(`${quote(word)} has no meaning in an option line.`, remedy);
  }
  return options.references.length ? options : { ...options, references: [50] };
}

/** False once the data start. */
function takeKeyword(header: Header, reader: LineReader): boolean {
  const next = (): string => {
    const text = nextStatement(reader);
    if (text === undefined) throw reader.refuse("The file ends before [Network Data].", EXPORT_AGAIN);
    return text;
  };
  const text = next();
  const [keyword, words] = keywordOf(text);
  const choice = (pattern: RegExp): string => {
    if (pattern.test(words.join(" "))) return words[0];
    throw reader.refuse(`${quote(text)} has a value that Touchstone does not allow.`, EXPORT_AGAIN);
  };

  switch (keyword) {
    case "network data":
      return false;
    case "number of ports":
      header.ports = Number(choice(/^0*[1-9]\d*$/));
      break;
    case "number of frequencies":
      header.count = Number(choice(/^0*[1-9]\d*$/));
      break;
    case "two port data order":
      header.byColumns = choice(/^(12_21|21_12)$/) === "21_12";
      break;
    case "matrix format":
      header.matrix = choice(/^(full|lower|upper)$/);
      break;
    case "reference":
      while (words.length < (header.ports ?? 1)) words.push(...wordsOf(next()));
      header.references = words.map(parseNumber);
      if (header.references.every((ohms) => ohms > 0)) break;
      throw reader.refuse("[Reference] lacks a positive impedance for each port.", EXPORT_AGAIN);
    case "begin information":
      while (keywordOf(next())[0] !== "end information");
      break;
    case "number of noise frequencies":
      break;
    case "mixed mode order":
      throw reader.refuse("The file holds mixed-mode parameters.", "Export single-ended ones.");
    default:
      throw reader.refuse(`Expected a keyword of Touchstone 2, but found ${quote(text)}.`, EXPORT_AGAIN);
  }
  return true;
}
