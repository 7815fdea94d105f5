import leven from "leven";

/** The known word that `word` most resembles, for a message that suggests it. */
export function nearestWord(word: string, known: readonly string[]): string | undefined {
  const typed = word.toLowerCase().slice(0, 100);
  let nearest: string | undefined, least = Infinity;
  for (const candidate of known) {
    const other = candidate.toLowerCase().slice(0, 100);
    // An abbreviation, or a word with a unit added, is nearer than its length suggests.
    const contained = Math.min(typed.length, other.length) >= 3 && (other.includes(typed) || typed.includes(other));
    const cost = leven(typed, other) / Math.max(typed.length, other.length) / (contained ? 2 : 1);
    if (cost < least) [nearest, least] = [candidate, cost];
  }
  return nearest;
}
