/** Which of a band's frequencies a file has room for. */

import { range, sort } from "d3";
import type { BandPatterns } from "../../content.ts";
import { pack } from "../../pack.ts";

/** What they may take of a file, in bytes. It keeps the whole under the 10 MB that mail servers pass. */
const ROOM = 7.5e6;

export type Entry = BandPatterns["frequencies"][number];

export interface Chosen {
  /** By rising frequency. */
  frequencies: Entry[];
  /** Those that have their plots, the most wanted first. */
  plotted: Entry[];
  /** What was left out, if anything. */
  note?: string;
}

/**
 * The `named` indices come first, then the `wanted`, then others spread over the band. More of them have their tables
 * than their plots: all that are named, and as many as fit in a third of the room.
 */
export function chooseEntries(
  count: number,
  { named, wanted = [] }: { named: number[]; wanted?: number[] },
  entryAt: (index: number, plotted: boolean) => Entry,
): Chosen {
  const order = [...new Set([...named, ...wanted, ...coarseToFine(count)])];
  const tableBytes = pack(entryAt(order[0], false)).length;
  const assured = Math.min(count, Math.max(new Set(named).size, Math.floor(ROOM / 3 / tableBytes)));

  const plotted: Entry[] = [];
  let room = ROOM - tableBytes * assured;
  for (const index of order) {
    const entry = entryAt(index, true);
    room -= pack(entry).length - (plotted.length < assured ? tableBytes : 0);
    if (room < 0 && plotted.length > 0) break;
    plotted.push(entry);
  }

  const all = [...plotted, ...order.slice(plotted.length, assured).map((index) => entryAt(index, false))];
  const note = `To keep this file small, ${plotted.length} of the ${count} frequencies have their patterns here, ` +
    `and ${all.length} their tables.`;
  return {
    frequencies: sort(all, ({ frequency }) => frequency),
    plotted,
    note: plotted.length < count ? note : undefined,
  };
}

/** Every index below `count`, in an order of which any beginning is evenly spread: the middle, the ends, the quarters… */
function coarseToFine(count: number): number[] {
  const halvings = range(1, Math.log2(count) + 2).flatMap((level) =>
    range(1, 2 ** level, 2).map((n) => n / 2 ** level)
  );
  return [0.5, 0, 1, ...halvings].map((share) => Math.round(share * (count - 1)));
}
