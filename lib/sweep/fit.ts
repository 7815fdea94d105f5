/** A sweep's fit: a group of frequencies together, and then the files of each. */
import type { Basis } from "../basis/basis.ts";
import { writeRadiated } from "../analysis/write.ts";
import { nearestFrequency } from "../common/frequency.ts";
import type { Reconstruction } from "../fit/result.ts";
import { deliver, type JobResult, writeNextPoints } from "../job/deliver.ts";
import { fitScan } from "../job/find.ts";
import type { RoomFindings } from "../room/account.ts";
import { nextPointsJson, resultsJson } from "../job/json.ts";
import type { Inputs } from "../job/read.ts";
import { writeJobReport } from "../job/report.ts";
import { saveSnapshot } from "../linalg/snapshot.ts";
import { basisOf } from "./basis.ts";
import { changedInput, EDITION, FILES, isAbort, type Product, type SweepTask } from "./folder.ts";
import { SweepInputs } from "./inputs.ts";
import { writeOwn } from "./outputs.ts";
import type { SweptFit } from "./result.ts";
import { unfitted } from "./schedule.ts";
import { beforeGathering } from "./settings.ts";
import type { TaskContext } from "./tasks.ts";

/** Fits those frequencies of a group that have a basis. The failure of one goes into its record, and loses no other. */
export async function fitGroup(group: number, context: TaskContext): Promise<void> {
  const { folder, run } = context, built: number[] = [];
  for (const index of folder.membersOf(group)) {
    if (await folder.finished({ stage: "basis", index })) built.push(index);
  }
  if ((await unfitted(folder, built)).length === 0) return;
  await fitTogether(built, await SweepInputs.open(folder.path, folder.manifest.job, run), context);
}

async function fitTogether(indices: number[], source: SweepInputs, context: TaskContext): Promise<void> {
  const { folder, run, warnings } = context, wanted = await unfitted(folder, indices);
  const record = (index: number, own: string[], work: () => Promise<Product>): Promise<void> =>
    folder.perform({ stage: "fit", index }, own, work).catch((error) => {
      if (isAbort(error)) throw error;
    });
  for (const index of wanted) await folder.forget({ stage: "fit", index });

  let fitted: Fitted[];
  try {
    fitted = await fit(indices, source, context);
  } catch (error) {
    if (isAbort(error)) throw error;
    // Frequencies that were aligned apart would not share a frame.
    const isDivisible = indices.length > 1 && !source.job.align;
    if (isDivisible) run.onWarning?.(`The frequencies are fitted one at a time. Together: ${(error as Error).message}`);
    for (const index of wanted) {
      await (isDivisible
        ? fitTogether([index], source, context)
        : record(index, warnings, () => Promise.reject(error)));
    }
    return;
  }

  for (const index of wanted) {
    const own = [...warnings], onWarning = (text: string): void => void (own.includes(text) || own.push(text));
    await record(index, own, async () => {
      const itsOwn = { ...context, run: { ...run, onWarning }, warnings: own };
      const { files, fits } = await write({ stage: "fit", index }, fitted[indices.indexOf(index)], itsOwn);
      const { fitKey } = folder.manifest.channels[index];
      return { files, summary: { edition: EDITION, fitKey, together: folder.keyOf(indices), fits } };
    });
  }
}

/** One frequency's fits, and its share of the inputs. */
interface Fitted {
  fits: Reconstruction[];
  inputs: Inputs;
}

async function fit(indices: number[], source: SweepInputs, context: TaskContext): Promise<Fitted[]> {
  const channels = indices.map((index) => context.folder.manifest.channels[index]);
  const models = [], bases = new Map<number, Basis>();
  for (const [i, { frequency, meshedFor, fitKey }] of channels.entries()) {
    const { channel, model } = await source.at(frequency, meshedFor);
    if (channel.fitKey !== fitKey) throw changedInput();
    models.push(model);
    bases.set(frequency, await basisOf(indices[i], model, context));
  }

  const inputs = await source.read(models);
  const basisAt = (frequency: number): Promise<Basis> =>
    Promise.resolve(bases.get(nearestFrequency([...bases.keys()], frequency)!)!);
  const fits = await fitScan(source.job, inputs, basisAt, context.run);
  const calibrations = await inputs.calibrate(fits.some(({ conjugated }) => conjugated));

  let end = 0;
  return inputs.scan.map((measurement, i) => {
    const range = [end, end += measurement.ports.length];
    const own: Inputs = {
      ...inputs,
      scan: [measurement],
      alone: inputs.alone?.slice(i, i + 1),
      points: inputs.points.slice(...range),
      judging: { ...inputs.judging, references: inputs.judging.references?.slice(...range) },
      calibrate: () => Promise.resolve(calibrations?.slice(...range)),
    };
    return { fits: fits.slice(...range), inputs: own };
  });
}

/** Writes one frequency's folder. */
async function write(
  task: SweepTask,
  { fits, inputs }: Fitted,
  { folder, run, warnings, pageFor }: TaskContext,
): Promise<{ files: string[]; fits: SweptFit[] }> {
  const job = beforeGathering(folder.manifest.job), output = folder.file(task, FILES.field);
  await writeOwn(output, (path) => writeRadiated(path, fits, inputs.points, run), run);

  const parts = (["source", "components"] as const).filter((name) => job[name] !== undefined);
  const own = { ...job, ...Object.fromEntries(parts.map((name) => [name, folder.file(task, FILES[name])])) };
  const found = await deliver(own, inputs, fits, { ...run, pageForEach: (job.elements ?? job.aperture) !== undefined });
  found.nextPoints = await writeNextPoints({ ...job, output }, inputs.scan, fits, run);
  await saveSnapshot(folder.file(task, FILES.figures), found.band.results);

  const options = { ...run, page: { ...pageFor(job), warnings } }, swept: SweptFit[] = [];
  for (const [i, fit] of fits.entries()) {
    // A port's name may be anything, so its page goes by its number.
    const report = fits.length > 1 ? FILES.report.replace(".", `-${i + 1}.`) : FILES.report;
    const band = { results: [found.band.results[i]], combinations: [], overBand: [] };
    const one: JobResult = { ...found, results: [fit], band, examined: [found.examined[i]] };
    const page = (path: string): Promise<void> => writeJobReport(path, { ...job, basis: fit.basis.file }, one, options);
    await writeOwn(folder.file(task, report), page, run);

    const { port, samples: { positions }, residual, estimate, corrections, strays, thetaMax, alignment } = fit;
    const json = { ...resultsJson(one)[0], next_points: nextPointsJson(one) };
    const findings = { residual, estimate, corrections, strays, thetaMax, alignment };
    const { response } = fit as RoomFindings;
    swept.push({ port, response, samples: positions.length / 3, ...findings, report, json });
  }
  const files = [FILES.field, FILES.figures, ...parts.map((name) => FILES[name]), ...swept.map(({ report }) => report)];
  return { files, fits: swept };
}
