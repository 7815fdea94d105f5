/** A report's figures as numbers, so that it can be compared with other measurements. */

import type { Measured } from "../lib/analysis/agreement/agreement.ts";
import { type Sheet, sheetOf } from "../lib/analysis/agreement/sheet.ts";
import type { Analysis } from "../lib/analysis/result.ts";
import { InputError } from "../lib/common/errors.ts";
import { readInput } from "../lib/common/files.ts";
import { latticeAngles } from "../lib/pattern/lattice.ts";
import type { Page, StoredSheets } from "./content.ts";
import { readEmbedded } from "./document.tsx";
import { type GriddedPattern, interpolatorOf } from "./pattern/gridded.ts";

/** That of what is stored. */
const FORMAT = 1;

/** A sheet with what its pattern is drawn from: its analysis, or a report's own pattern. */
export interface DrawnSheet extends Sheet {
  result?: Analysis;
  drawn?: GriddedPattern;
}

export function storedSheets(results: Analysis[]): StoredSheets {
  const sheets = results.map(sheetOf), keys = [...new Set(sheets.flatMap(({ figures }) => Object.keys(figures)))];
  const rows = sheets.map(({ frequency, port, figures }) => {
    const numbers = keys.flatMap((key) => [figures[key]?.value ?? NaN, ...figures[key]?.interval ?? [NaN, NaN]]);
    return { frequency, port, numbers: Float32Array.from(numbers) };
  });
  return { format: FORMAT, keys, rows };
}

/** A report as a measurement. It has all its figures, and the patterns for which it had room. */
export async function readReport(file: string): Promise<Measured<DrawnSheet>> {
  const page = readEmbedded(new TextDecoder().decode(await readInput(file)), "page") as Page | undefined;
  const { sheets: stored, summary, sections = [] } = page?.view === "report" ? page.report : {};
  if (stored?.format !== FORMAT) {
    throw new InputError(
      summary ? "This report holds no figures to compare." : "This is not a whole report of nearfar.",
      {
        file,
        remedy: "Name the report of a far field by this version, or else its scan or its saved job.",
      },
    );
  }

  const blocks = sections.flatMap(({ blocks }) => blocks);
  const lone = blocks.find((block) => block.type === "pattern")?.pattern;
  const band = blocks.find((block) => block.type === "band")?.band.frequencies ?? [];
  const sheets = stored.rows.map(({ frequency, port, numbers }): DrawnSheet => {
    const figures = stored.keys.flatMap((key, i) => {
      const [value, low, high] = numbers.subarray(3 * i, 3 * i + 3);
      return Number.isNaN(value) ? [] : [[key, { value, interval: Number.isNaN(low) ? undefined : [low, high] }]];
    });
    const ports = band.find((entry) => entry.frequency === frequency)?.ports;
    const drawn = lone ?? ports?.find((each) => each.port === port)?.pattern;
    const pattern = drawn &&
      (() => ({ ...drawn, angles: latticeAngles(drawn.field), at: interpolatorOf(drawn.field) }));
    return { frequency, port, figures: Object.fromEntries(figures), drawn, pattern };
  });
  return { name: file, labels: summary!.labels && Object.fromEntries(summary!.labels), sheets };
}
