import type { Command } from "commander";
import { count } from "../lib/common/count.ts";
import type { PlaneWave } from "../lib/basis/simulate.ts";
import { withinCone } from "../lib/pattern/select.ts";
import { addNoise, buildModel, type Field, InputError, simulate, writeField } from "../mod.ts";
import { type CommonFlags, defineCommand, option, refuseIdle } from "./support/command.ts";
import { describeBand } from "./support/describe.ts";
import { openProbe, probeFile } from "./support/measurement.ts";
import {
  type BackendFlags,
  backendOption,
  caseFrequencyOption,
  fieldOutputOption,
  judgingOptions,
  type SolverFlags,
  solverOptions,
  thetaMaxOption,
  writingOptions,
} from "./support/options.ts";
import { checkPaths } from "./support/paths.ts";
import { loadReports, provenance } from "./support/report.ts";
import {
  evaluate,
  type Radiator,
  readRequest,
  type Result,
  type ResultFlags,
  resultJson,
  resultPaths,
  resultRows,
  writeTable,
} from "./support/result.ts";
import { type Outcome, Session } from "./support/session.ts";
import { caseFiles, openCase, solveOptions } from "./support/source.ts";
import { listing } from "./support/text.ts";
import { badValue, decibels, degreesWhere, type Length, length, oneOf, wholeNumber } from "./support/values.ts";

interface Flags extends CommonFlags, BackendFlags, SolverFlags, ResultFlags {
  planeWave?: PlaneWave;
  snr?: number;
  seed?: number;
  frequency?: number;
  probe?: string;
  scanRadius?: Length;
  thetaMax?: number;
}

const JUDGING = ["reference", "report", "title", "coPol", "table"] as const;

export function simulateCommand(): Command {
  return defineCommand({
    name: "simulate",
    summary: "the field of a case's sources, or what its platform scatters",
    operands: { "<case>": "the case file" },
    options: [
      fieldOutputOption(),
      option("--plane-wave <theta,phi,pol>", "scatter a 1 V/m wave from there; pol is theta or phi", planeWave),
      option("--snr <db>", "add noise at this signal-to-noise ratio", decibels),
      option("--seed <n>", "the seed of the noise (default: 1)", wholeNumber(0)),
      option("--probe <file>", "write what this probe would read: its far field, or a waveguide such as WR90"),
      option("--scan-radius <r>", "the same as --radius", length).conflicts("radius"),
      thetaMaxOption(),
      caseFrequencyOption(),
      backendOption(),
      ...writingOptions(),
      ...judgingOptions(...JUDGING),
      ...solverOptions(),
    ],
    examples: [
      `nearfar simulate case.toml --radius "0.5 m" --step 15 --snr 40 --seed 1 -o simulated.csv`,
      "nearfar simulate case.toml --plane-wave 30,0,theta --step 5 -o scattered.csv",
    ],
  }).action((caseFile: string, flags: Flags) => Session.perform(flags, (session) => run(caseFile, flags, session)));
}

async function run(caseFile: string, flags: Flags, session: Session): Promise<Outcome> {
  const { output, report, planeWave, snr, seed = 1 } = flags, { inputs, outputs } = resultPaths(flags);
  const options = { planeWave, ...solveOptions(flags), ...session.run };
  if (snr === undefined) refuseIdle(flags, ["seed"], "without --snr");
  const spec = await openCase(caseFile, session);
  await checkPaths([...caseFiles(spec), probeFile(flags), ...inputs], outputs);
  const frequencies = flags.frequency === undefined ? spec.frequencies : [flags.frequency];
  const judged = JUDGING.some((name) => flags[name] !== undefined);
  if (judged && frequencies.length > 1) {
    throw new InputError("A field is judged at one frequency.", { file: caseFile, remedy: "Give --frequency." });
  }

  const jobs = [];
  for (const frequency of frequencies) {
    const model = await buildModel(spec, { frequency, ...session.run });
    const request = await readRequest({ radius: flags.scanRadius, ...flags }, model, session);
    const points = withinCone(request.points, flags.thetaMax);
    if (points.zone === "far") refuseIdle(flags, ["probe"], "on a far field");
    jobs.push({ model, request: { ...request, points }, probe: await openProbe(flags.probe, frequency, session) });
  }

  const fields: Field[] = [];
  let result: Result | undefined;
  for (const { model, request, probe } of jobs) {
    const simulation = await simulate(model, options);
    const fieldAt: Radiator = (at) =>
      simulation.fieldAt(at, { probe: at === request.points ? probe : undefined, ...session.run });
    if (judged) result = await evaluate(request, fieldAt, flags);
    const field = result?.field ?? await fieldAt(request.points);
    fields.push(snr === undefined ? field : addNoise(field, snr, seed + fields.length));
  }

  await session.guarded(async () => {
    await writeField(output, fields, session.run);
    if (result) await writeTable(result, flags);
  });
  if (result && report) {
    const made = provenance({ Case: caseFile, Reference: flags.reference }, flags, session);
    const content = { reference: result.reference, coPolarisation: flags.coPol, model: jobs[0].model, ...made };
    await (await loadReports()).writePatternReport(report, result.pattern, content);
  }
  const points = fields[0].positions.length / 3, { zone } = fields[0];
  return {
    json: { frequencies_hz: frequencies, points, zone, ...(result && resultJson(result)), output, report },
    text: listing([
      ["Frequency", describeBand(frequencies)],
      ["Points", `${count(points)}, in the ${zone} field`],
      ["Noise", snr !== undefined && `an SNR of ${snr} dB, from seed ${seed}`],
      ...(result ? resultRows(result, false) : []),
      ["Wrote", outputs.filter(Boolean).join(", ")],
    ]),
  };
}

function planeWave(text: string): PlaneWave {
  const parts = text.split(",");
  if (parts.length !== 3) throw badValue(text, "THETA,PHI,theta or THETA,PHI,phi, such as 30,0,theta");
  return {
    theta: degreesWhere("a θ from 0 to 180", (theta) => theta >= 0 && theta <= 180)(parts[0]),
    phi: degreesWhere("a φ from −360 to 360", (phi) => Math.abs(phi) <= 360)(parts[1]),
    polarisation: oneOf("theta", "phi")(parts[2]),
  };
}
