/** Links from the words of a band's page to the frequency and the port that they name. */

import { greatest } from "d3";
import type { BandPatterns } from "./content.ts";
import { BEST } from "./pattern/ports.ts";

/** What the reader of a band has open: a frequency, and the name of a trace, as the controls list them. */
export interface Selection {
  frequency?: string;
  port?: string;
}

/** A frequency as `formatFrequency` writes it. */
const FREQUENCY = /(?<![\d.])\d+(?:\.\d+)? [kMG]?Hz\b/g;

/** The part of an address that opens a selection. */
export function fragmentOf({ frequency, port }: Selection): string {
  return `#${new URLSearchParams({ ...frequency && { frequency }, ...port && { port } })}`;
}

/** The selection that an address names, if any. */
export function selectionIn(fragment: string): Selection | undefined {
  const parts = new URLSearchParams(fragment.slice(1));
  const frequency = parts.get("frequency") ?? undefined, port = parts.get("port") ?? undefined;
  return frequency || port ? { frequency, port } : undefined;
}

export function frequenciesIn(text: string): string[] {
  return text.match(FREQUENCY) ?? [];
}

/** The text in pieces. Those such as "3 GHz" or "3 GHz, port A" have a link, if the band has that result. */
export function linkedPieces(text: string, band: BandPatterns): { text: string; link?: string }[] {
  const pieces: { text: string; link?: string }[] = [];
  let done = 0;
  for (const { 0: frequency, index } of text.matchAll(FREQUENCY)) {
    const entry = band.frequencies.find(({ name }) => name === frequency);
    if (!entry || index < done) continue;

    const rest = text.slice(index + frequency.length);
    const named = [...entry.ports, { name: BEST, port: "best" }, { name: BEST, port: "(best)" }]
      .map(({ name, port }) => ({ name, words: `, port ${port}` })).filter(({ words }) => rest.startsWith(words));
    const port = greatest(named, ({ words }) => words.length);

    const words = frequency + (port?.words ?? "");
    pieces.push({ text: text.slice(done, index) }, { text: words, link: fragmentOf({ frequency, port: port?.name }) });
    done = index + words.length;
  }
  return [...pieces, { text: text.slice(done) }];
}
