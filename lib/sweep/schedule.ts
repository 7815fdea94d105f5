import type { Stage, SweepFolder } from "./folder.ts";

/** Jobs of one stage, which may run at the same time. A batch starts when the one before has ended, well or not. */
export interface Batch {
  stage: Stage;
  indices: number[];
}

/**
 * The jobs that a sweep still needs. A fit builds its own basis if there is none, so without alignment there is one
 * job a frequency. An alignment needs every basis first, and changes every fit.
 */
export async function schedule(folder: SweepFolder): Promise<Batch[]> {
  const unfinished = async (stage: Stage, indices: number[]): Promise<Batch> => {
    const records = await Promise.all(indices.map((index) => folder.finished({ stage, index })));
    return { stage, indices: indices.filter((_, i) => !records[i]) };
  };
  const aligned = !folder.manifest.align ||
    ((await folder.built()).length === folder.indices.length && await folder.finished({ stage: "align", index: 0 }));
  const batches: Batch[] = aligned
    ? [await unfinished("fit", folder.indices)]
    : [await unfinished("basis", folder.indices), { stage: "align", indices: [0] }, {
      stage: "fit",
      indices: folder.indices,
    }];
  const work = batches.filter(({ indices }) => indices.length > 0);
  if (work.length === 0 && await folder.finished({ stage: "gather", index: 0 })) return [];
  return [...work, { stage: "gather", indices: [0] }];
}
