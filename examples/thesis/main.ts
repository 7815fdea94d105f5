/** The three studies of the thesis. README.md in this folder says how to run them. */
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type CaseFiles, dipoleOverAircraft, writeSyntheticCase } from "../../lib/demo/case.ts";
import {
  buildBasis,
  readCase,
  readField,
  readSamples,
  saveBasis,
  simulate,
  sphereGrid,
  study,
  writeField,
} from "../../mod.ts";
import { writeStudyReport } from "../../web/mod.ts";
import { writeAircraftCase } from "../aircraft/write_case.ts";
import { offsetReflector } from "./reflector.ts";

type StudyOptions = Parameters<typeof study>[3];

const USAGE = "Usage: main.ts aircraft|reflector OUT [--small]\n       main.ts measured OUT --from FOLDER";
const run = { onWarning: (message: string) => console.error(`Warning: ${message}`) };

/** Simulates the full scan and the true far field, in steps of `step` degrees. */
async function measure({ truthFile }: CaseFiles, folder: string, step: number): Promise<void> {
  const truth = await simulate(await readCase(truthFile, run), run);
  await writeField(join(folder, "nearfield.csv"), await truth.fieldAt(sphereGrid(step, truth.model.scan.radius)));
  await writeField(join(folder, "farfield.csv"), await truth.fieldAt(sphereGrid(step)));
}

/** Studies a folder that holds case.toml, nearfield.csv and farfield.csv, and prints the closing table. */
async function studyFolder(from: string, out: string, title: string, options: StudyOptions): Promise<void> {
  const [caseFile, scan, truth] = ["case.toml", "nearfield.csv", "farfield.csv"].map((name) => join(from, name));
  const reference = await readField(truth, run);
  const basis = await buildBasis(await readCase(caseFile, run), run);
  await saveBasis(join(out, "x.basis"), basis);
  const result = await study(basis, await readSamples(scan, { basis, ...run }), reference, { ...options, ...run });
  const report = join(out, "study.html");
  await writeStudyReport(report, result, { title, inputs: { Case: caseFile, Samples: scan, Reference: truth } });
  for (const { method, snrDb, row } of result.fewest) {
    const noise = snrDb === null ? "no noise" : `SNR ${snrDb} dB`;
    console.log(
      `Method ${method}, ${noise}: ${row ? `${row.samples} samples, ${row.step}°` : "the target is not met"}`,
    );
  }
  console.log(report);
}

const { positionals: [name, out], values: { small, from } } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { small: { type: "boolean" }, from: { type: "string" } },
});

if (name === "aircraft" && out && !from) {
  const toy = dipoleOverAircraft({ length: 0.2, fuselageRadius: 0.02, wingThickness: 0.02 }, 0.011);
  await measure(await (small ? writeSyntheticCase(out, toy) : writeAircraftCase(out)), out, small ? 9 : 3);
  const steps = small ? [9, 18, 36] : [3, 6, 9, 12, 15, 18, 30, 36, 45];
  await studyFolder(out, out, "A dipole on an aircraft", { steps, snr: [40, 30], target: 0.02 });
} else if (name === "reflector" && out && !from) {
  const reflector = small ? offsetReflector(0.08, 1) : offsetReflector(0.4, 3);
  await measure(await writeSyntheticCase(out, reflector), out, small ? 9 : 2.25);
  const steps = small ? [9, 18, 36] : [2.25, 4.5, 9, 11.25, 18, 22.5];
  await studyFolder(out, out, "A simulated reflector", { steps, snr: [40, 30], target: 0.02 });
} else if (name === "measured" && out && from && !small) {
  await studyFolder(from, out, "A measured reflector", { beamTarget: 0.5 });
} else {
  console.error(USAGE);
  Deno.exitCode = 2;
}
