/** Which patterns of two reports are drawn together. */

import { cross, least } from "d3";
import type { PatternChoice, Report } from "./content.ts";

/** A report's patterns without their references, starting with one at the frequency that it shows first. */
export function patternsIn({ summary, sections }: Report): PatternChoice[] {
  const choices = sections.flatMap(({ blocks }) => blocks).flatMap((block): PatternChoice[] => {
    if (block.type === "pattern") return [{ frequency: summary.frequency, pattern: block.pattern }];
    if (block.type !== "band") return [];
    const { frequencies, first } = block.band;
    return [...new Set([frequencies[first], ...frequencies])].flatMap(({ frequency, ports }) =>
      ports.flatMap(({ pattern }) => pattern ? [{ frequency, port: pattern.name, pattern }] : [])
    );
  });
  return choices.map((choice) => ({ ...choice, pattern: { ...choice.pattern, reference: undefined } }));
}

/** One of each, as near in frequency as they come. */
export function nearestPair([first, second]: PatternChoice[][]): PatternChoice[] {
  return least(cross(first, second), ([a, b]) => Math.abs(a.frequency! - b.frequency!) || 0)!;
}
