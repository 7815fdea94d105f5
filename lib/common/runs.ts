/** Cuts `count` things into the fewest runs of at most `longest`, as even as can be. Gives each one's first and length. */
export function evenRuns(count: number, longest: number): [first: number, length: number][] {
  const runs = Math.ceil(count / longest), startOf = (run: number): number => Math.ceil(run * count / runs);
  return Array.from({ length: runs }, (_, run) => [startOf(run), startOf(run + 1) - startOf(run)]);
}
