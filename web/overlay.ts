/** Which patterns of two reports are drawn together. */

import { cross, least } from "d3";
import type { Report } from "./content.ts";
import { expand } from "./pattern/gridded.ts";
import type { Pattern } from "./pattern/pattern.ts";

export interface PatternChoice {
  frequency?: number;
  pattern(): Pattern;
}

/** A report's pattern, or its first port's at each frequency, starting with the one that it shows first. */
export function patternsIn({ summary, sections }: Report): PatternChoice[] {
  return sections.flatMap(({ blocks }) => blocks).flatMap((block): PatternChoice[] => {
    if (block.type === "pattern") return [{ frequency: summary.frequency, pattern: () => block.pattern }];
    if (block.type !== "band") return [];
    const { frequencies, first } = block.band;
    return [frequencies[first], ...frequencies].map(({ frequency, ports }) => (
      { frequency, pattern: () => expand(ports[0].pattern) }
    ));
  });
}

/** One of each, as near in frequency as they come, and without their references. */
export function nearestPair(first: PatternChoice[], second: PatternChoice[]): Pattern[] {
  const pair = least(cross(first, second), ([a, b]) => Math.abs(a.frequency! - b.frequency!) || 0)!;
  return pair.map(({ pattern }) => ({ ...pattern(), reference: undefined }));
}
