/** What a sweep gives, as its folder's records stand. */
import type { RoomFindings } from "../room/account.ts";
import type { Band } from "../analysis/result.ts";
import { formatFrequency } from "../common/frequency.ts";
import type { Alignment, Corrections, ErrorEstimate, Stray } from "../fit/result.ts";
import type { Queued } from "../engine/engine.ts";
import { FILES, type SweepFolder, type SweepTask } from "./folder.ts";

/** The fit of one port at one frequency. */
export interface SweptFit extends Pick<RoomFindings, "response"> {
  /** Its name, where the samples give one. */
  port?: string;
  /** The positions in use. */
  samples: number;
  /** ‖fitted − readings‖ / ‖readings‖. */
  residual: number;
  /** How far it can be trusted. */
  estimate: ErrorEstimate;
  /** The faults of the range that were found and removed. */
  corrections: Corrections;
  /** The places that radiate where the model does not, the strongest first. */
  strays: Stray[];
  /** Directions beyond this θ, in degrees, were not measured. */
  thetaMax?: number;
  /** The motion of the model, if one was found. */
  alignment?: Alignment;
  /** The path of its own report. */
  report: string;
  /** All that `reconstruct --json` says of the fit, under the same keys. */
  json: Record<string, unknown>;
}

/** How one frequency of a sweep ended. */
export interface SweptFrequency {
  /** In Hz. */
  frequency: number;
  /** One for each port; none if it failed. */
  fits: SweptFit[];
  /** The path of its own field file. */
  output?: string;
  /** Set if its result is of other inputs than the present ones. No limit is judged on it. */
  stale?: boolean;
  /** What its jobs warned of. */
  warnings: string[];
  /** Why it has no result. */
  failure?: string;
}

/** The result of `sweep`. */
export interface Sweep {
  /** In rising order. "kept" is an earlier run's result. Empty while the jobs are `queued`. */
  frequencies: (SweptFrequency & { status: "done" | "kept" | "failed" })[];
  /** The figures, with a result for each of the frequencies' fits in turn, and the verdict on any limits. */
  band?: Band;
  /** The motion that was found for the whole band. */
  alignment?: Alignment;
  /** The path of the field at every finished frequency. */
  output?: string;
  /** The path of the band's report. */
  report?: string;
  /** Why there is no `band`, `output` or `report`. */
  failure?: string;
  /** The jobs that a detached sweep left to Slurm. */
  queued?: Queued;
}

const UNFINISHED = "The job did not finish. It may have run out of memory or time.";

/** Each frequency's result. */
export async function collect(folder: SweepFolder): Promise<SweptFrequency[]> {
  const results: SweptFrequency[] = [];
  for (const [index, { frequency, refusal, held }] of folder.manifest.channels.entries()) {
    const task: SweepTask = { stage: "fit", index }, record = refusal ? undefined : await folder.finished(task);
    const basis = await folder.record({ stage: "basis", index });
    if (record) {
      // The records name files within the folder, which may have been moved.
      const fits = (record.summary.fits as SweptFit[]).map((fit) => ({
        ...fit,
        report: folder.file(task, fit.report),
      }));
      const warnings = [...new Set([...basis?.warnings ?? [], ...record.warnings])];
      results.push({ frequency, fits, output: folder.file(task, FILES.field), warnings });
      if (held) results[index].stale = true;
    } else {
      const failure = refusal ?? basis?.failure ?? (await folder.record(task))?.failure ?? UNFINISHED;
      results.push({ frequency, fits: [], warnings: [], failure });
    }
  }
  return results;
}

/** Each distinct warning once, with its frequencies unless it holds at them all. Those in `known` are left out. */
export function bandWarnings(results: SweptFrequency[], known: string[] = []): string[] {
  const done = results.filter(({ failure }) => failure === undefined);
  const texts = new Set(done.flatMap(({ warnings }) => warnings)).difference(new Set(known));
  return Array.from(texts, (text) => {
    const at = done.filter(({ warnings }) => warnings.includes(text)).map(({ frequency }) =>
      formatFrequency(frequency)
    );
    return at.length === done.length ? text : `${at.join(", ")}: ${text}`;
  });
}
