import { join, resolve } from "node:path";
import type { Command } from "commander";
import { checkPaths } from "../lib/common/paths.ts";
import { mayReplace, noteAsWritten } from "../lib/common/unnamed_files.ts";
import { CASE_FILES, dipoleOverAircraft, writeSyntheticCase } from "../lib/demo/case.ts";
import { addNoise, buildBasis, InputError, readCase, saveBasis, simulate, sphereGrid, writeField } from "../mod.ts";
import { defineCommand } from "./support/command.ts";
import { reportJob } from "./support/job.ts";
import { backendOption, outputOption, type SharedFlags } from "./support/options.ts";
import { type Outcome, Session } from "./support/session.ts";

const DEMO = dipoleOverAircraft({ length: 0.45, fuselageRadius: 0.036, wingThickness: 0.022 }, 0.012);
const SCAN_STEP = 18;
const SNR_DB = 40;
/** The two meshes alone differ by an error of about 0.01. */
const TARGET = 0.02;
const RESULTS = ["scan.csv", "reference.csv", "x.basis", "farfield.csv", "report.html"];

export function demoCommand(): Command {
  return defineCommand({
    name: "demo",
    summary: "the whole job on a built-in case: a dipole over a small aircraft",
    options: [outputOption("dir", "the folder for its files (default: nearfar-demo)", false), backendOption()],
    examples: ["nearfar demo -o nearfar-demo"],
  }).action((flags: SharedFlags) => Session.perform(flags, (session) => run(flags, session)));
}

async function run({ output = "nearfar-demo", backend }: SharedFlags, session: Session): Promise<Outcome> {
  const folder = resolve(output), options = { backend, ...session.run };
  const [scan, reference, basis, field, report] = RESULTS.map((name) => join(folder, name));
  await checkFolder(folder);
  const noted = <T>(files: string[], write: () => Promise<T>): Promise<T> =>
    session.guarded(async () => {
      const result = await write();
      for (const file of files) await noteAsWritten(resolve(folder, file));
      return result;
    });

  session.note(`1/3  ${DEMO.title}: simulating a scan in steps of ${SCAN_STEP}°, at an SNR of ${SNR_DB} dB`);
  const { caseFile, truthFile } = await noted([...CASE_FILES], () => writeSyntheticCase(folder, DEMO));
  const truth = await simulate(await readCase(truthFile, session.run), options);
  const samples = addNoise(await truth.fieldAt(sphereGrid(SCAN_STEP, DEMO.scanRadius), session.run), SNR_DB, 1);
  const farField = await truth.fieldAt(sphereGrid(2), session.run);
  await noted([scan, reference], () => Promise.all([writeField(scan, samples), writeField(reference, farField)]));

  session.note("2/3  Building the basis, from a coarser mesh and an empty box");
  const built = await buildBasis(await readCase(caseFile, session.run), options);
  await noted([basis], () => saveBasis(basis, built));

  session.note("3/3  Fitting the basis to the scan");
  const flags = { output: field, reference, report, title: DEMO.title, target: TARGET, backend };
  const { json, text } = await reportJob({ ...flags, command: "reconstruct", basis, samples: scan }, flags, session);
  await session.guarded(() => Promise.all([field, report].map(noteAsWritten)));
  return { json, text: `${text}\n\nOpen the report in a browser:\n${report}` };
}

/** The demo replaces the files of an earlier demo that are as it left them, and no others. */
async function checkFolder(folder: string): Promise<void> {
  const files = [...CASE_FILES, ...RESULTS].map((name) => join(folder, name));
  await checkPaths([], files);
  for (const file of files) {
    if (await mayReplace(file)) continue;
    throw new InputError("The demo would overwrite this file.", { file, remedy: "Give another folder with -o." });
  }
}
