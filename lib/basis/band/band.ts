import { InputError } from "../../common/errors.ts";
import { formatFrequency, nearestFrequency } from "../../common/frequency.ts";
import type { Model } from "../../geometry/model.ts";
import type { Basis, BasisRecord } from "../basis.ts";
import { blendBases } from "./blend.ts";
import type { Entry } from "./span.ts";

/** A basis at each frequency of a band. Only some were solved, and the rest are made from those when they are wanted. */
export interface BandBasis {
  /** In Hz, rising. */
  frequencies: number[];
  /** Those that needed a solve. */
  solved: number[];
  /** That of the highest frequency, with the times of the whole band and the largest `interpolationError`. */
  record: BasisRecord;
  /** The meshes at one of the frequencies, in Hz. */
  modelAt(frequency: number): Promise<Model>;
  /** The basis at one of them. It may be passed on by itself, as to `reconstructBand`. */
  basisAt(frequency: number): Promise<Basis>;
}

/** A band from the entries of each mesh, and a way to get what was solved. Any `models` stand in place of theirs. */
export function bandBasis(
  spans: Entry[][],
  record: BasisRecord,
  solvedAt: (frequency: number) => Promise<Basis>,
  { file, models }: { file?: string; models?: Model[] } = {},
): BandBasis {
  const entries = spans.flat(), frequencies = entries.map(({ frequency }) => frequency);
  const entryAt = (wanted: number): Entry => {
    const nearest = nearestFrequency(frequencies, wanted);
    if (nearest === undefined) throw notHeld(frequencies, wanted, file);
    return entries[frequencies.indexOf(nearest)];
  };

  // All the bases of a span share one set of meshes, and so all that is worked out from them.
  const meshes = new Map<Entry[], Promise<Model>>();
  const modelAt = async (wanted: number): Promise<Model> => {
    const entry = entryAt(wanted), span = spans.find((each) => each.includes(entry))!;
    const given = models?.find(({ frequency }) => frequency === entry.frequency);
    if (given) return given;

    const read = async (): Promise<Model> => (await solvedAt(span.at(-1)!.frequency)).model;
    return { ...await meshes.getOrInsertComputed(span, read), frequency: entry.frequency };
  };

  // A basis is kept only while a caller holds it, or the last blend was made of it.
  const known = new Map<Entry, WeakRef<Basis>>(), last: { blended?: Basis[] } = {};
  const basisAt = async (wanted: number): Promise<Basis> => {
    const entry = entryAt(wanted), { frequency, blend } = entry, kept = known.get(entry)?.deref();
    if (kept) return kept;

    const model = await modelAt(frequency);
    const made = blend
      ? await blendBases(model, blend, last.blended = await Array.fromAsync(blend.from, basisAt))
      : await solvedAt(frequency);
    const basis = { ...made, model, file };
    known.set(entry, new WeakRef(basis));
    return basis;
  };

  const errors = entries.flatMap(({ blend }) => blend?.error ?? []);
  const solved = entries.filter(({ blend }) => !blend).map(({ frequency }) => frequency);
  return {
    frequencies,
    solved: record.solver === "none" ? [] : solved,
    record: errors.length > 0 ? { ...record, interpolationError: Math.max(...errors) } : record,
    modelAt,
    basisAt,
  };
}

function notHeld(frequencies: number[], wanted: number, file?: string): InputError {
  const [nearest] = frequencies.toSorted((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
  const held = frequencies.length > 1 ? `The nearest of its ${frequencies.length} is` : "It is for";
  return new InputError(
    `The basis has no frequency of ${formatFrequency(wanted)}. ${held} ${formatFrequency(nearest)}.`,
    { file, remedy: "Build a basis at that frequency, or take one that it has." },
  );
}
