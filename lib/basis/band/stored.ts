/** A band's file: the basis files of the frequencies that were solved, and the blend of each other one. */
import { z } from "zod";
import { writeAtomically } from "../../common/files.ts";
import { type Basis, type BasisRecord, sumOfRecords } from "../basis.ts";
import { openArchive, packArchive } from "../container.ts";
import { BASIS, parseBasis, StoredRecord } from "../stored.ts";
import { type BandBasis, bandBasis } from "./band.ts";
import type { Entry, SolvedSpan } from "./span.ts";

/** The first format that holds a band. */
export const BAND_FORMAT = 4;

const StoredBlend = z.object({
  from: z.array(z.number()).min(1),
  paths: z.array(z.number()),
  weights: z.array(z.array(z.array(z.tuple([z.number(), z.number()])))),
  error: z.number(),
});

const StoredSpan = z.array(z.object({ frequency: z.number().positive(), blend: StoredBlend.optional() })).min(1);

const Header = z.object({ spans: z.array(StoredSpan.refine(holdsTogether)).min(1), record: StoredRecord });

/** A blend is of frequencies that were solved on its own mesh, and has a weight for each of them on each path. */
function holdsTogether(span: Entry[]): boolean {
  const solved = new Set(span.filter(({ blend }) => !blend).map(({ frequency }) => frequency));
  return span.flatMap(({ blend }) => blend ?? []).every(({ from, paths, weights }) =>
    from.every((each) => solved.has(each)) &&
    weights.every((box) => box.length === from.length && box.every(({ length }) => length === paths.length))
  );
}

/** Writes a band from the files of its solves, whole or not at all, and gives its record. */
export async function saveBandFile(
  path: string,
  solved: SolvedSpan[],
  fileAt: (frequency: number) => string,
): Promise<BasisRecord> {
  const spans = solved.map(({ entries }) => entries), records = solved.map(({ record }) => record);
  const record = sumOfRecords(records.at(-1)!, records);
  const files = spans.flat().filter(({ blend }) => !blend).map((
    { frequency },
  ) => [String(frequency), fileAt(frequency)]);
  await writeAtomically(path, packArchive(BASIS, { spans, record }, new Map(files as [string, string][]), BAND_FORMAT));
  return record;
}

/** Reads the header. Each solve is read, and checked, when it is wanted. */
export async function openBandFile(path: string): Promise<BandBasis> {
  const archive = await openArchive(BASIS, path), { data: header } = Header.safeParse(archive.header);
  if (!header) throw archive.damaged("its header is incomplete");
  const solvedAt = async (frequency: number): Promise<Basis> => parseBasis(await archive.read(String(frequency)), path);
  return bandBasis(header.spans, header.record, solvedAt, { file: path });
}
