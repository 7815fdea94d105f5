/** The frequencies and ports that a band should have, and has not. */
import { sameFrequency } from "../common/frequency.ts";
import type { Field } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";

/** What tells the fields of a band apart. */
export type BandSet = Pick<Radiator, "frequency" | "port">;

/** Those that the file behind a field, a fit or a transform names but does not hold. */
export function missingFrom(source: (Radiator & { samples?: Field }) | Field): BandSet[] {
  return ("fieldAt" in source ? source.samples?.missing ?? source.farGrid?.missing : source.missing) ?? [];
}

/** The `stated` sets and the holes where one port lacks another's frequency, each once. */
export function missingSets(present: BandSet[], stated: BandSet[] = []): BandSet[] {
  const frequencies = new Set(present.flatMap(({ frequency }) => frequency ?? []));
  const holes = [...Map.groupBy(present, ({ port }) => port)].flatMap(([port, own]) => {
    const lacked = [...frequencies].filter((frequency) => !own.some((set) => covers(set, { frequency, port })));
    return lacked.map((frequency) => ({ frequency, port }));
  });

  const missing: BandSet[] = [];
  for (const set of [...stated, ...holes]) if (!missing.some((other) => covers(other, set))) missing.push(set);
  return missing;
}

/** Whether a set is, or takes in, another. One with no frequency or no port stands for all of them. */
function covers({ frequency, port }: BandSet, other: BandSet): boolean {
  return (port === undefined || port === other.port) &&
    (frequency === undefined || sameFrequency(frequency, other.frequency ?? NaN));
}
