import { InputError } from "../common/errors.ts";
import { chooseSet } from "../formats/field/choose.ts";
import { thinnedPositions } from "../pattern/select.ts";
import type { Study } from "../study/result.ts";
import { study } from "../study/study.ts";
import type { Job, JobOptions } from "./job.ts";
import type { Inputs } from "./read.ts";
import { loadReports, pageOptions } from "./report.ts";

/** A study is of one port at one frequency. */
export async function runStudy(job: Job, inputs: Inputs, options: JobOptions): Promise<Study> {
  const { steps, snr, noPhase, seed, methods, correct, target, beamTarget, backend, report } = job;
  const { scan, bases, alone, judging: { references } } = inputs;
  const [{ ports, probe, thetaMax }] = scan;
  if (scan.length > 1) {
    throw new InputError(`A study is of one frequency, and there are ${scan.length}.`, {
      file: job.basis,
      remedy: "Choose one with the option `frequency`.",
    });
  }
  const samples = chooseSet(ports, ports[0].file!, {});
  // A step that the scan cannot give is refused here, before a basis is built.
  for (const step of steps ?? []) thinnedPositions(samples, step);

  const { signal, onProgress, onWarning } = options, run = { signal, onProgress, onWarning };
  const trials = {
    steps,
    snr,
    noPhase,
    seed,
    methods,
    correct,
    target,
    beamTarget,
    probe,
    thetaMax,
    backend,
    ...alone![0],
  };
  const result = await study(await bases!.basisAt(samples.frequency!), samples, references![0]!, { ...trials, ...run });
  if (report) await (await loadReports()).writeStudyReport(report, result, pageOptions(job, options));
  return result;
}
