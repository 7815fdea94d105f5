import type { Command } from "commander";
import { fieldFor, holdsWaves } from "../lib/analysis/write.ts";
import type { PlaneWave } from "../lib/basis/simulate.ts";
import { asSimulated } from "../lib/basis/simulation.ts";
import { count } from "../lib/common/count.ts";
import { refuseIdle } from "../lib/common/errors.ts";
import { checkPaths } from "../lib/common/paths.ts";
import { checkCoupled, writeCoupling } from "../lib/formats/touchstone/coupling.ts";
import { modeller } from "../lib/geometry/case.ts";
import { caseFiles, openCase, solveSettings } from "../lib/job/bases.ts";
import { filesOf } from "../lib/job/files.ts";
import { loadReports } from "../lib/job/report.ts";
import { readRequest } from "../lib/job/request.ts";
import { withinCone } from "../lib/pattern/select.ts";
import { openProbe, probeFile } from "../lib/reading/probe.ts";
import {
  addNoise,
  analyseBand,
  type Field,
  InputError,
  type Model,
  type Radiator,
  simulate,
  type Simulation,
  writeComponents,
  writeDirectionTable,
  writeField,
  writeFigures,
} from "../mod.ts";
import { absorptionJson, absorptionRows } from "./simulate/absorption.ts";
import { couplingJson, couplingRows } from "./simulate/coupling.ts";
import { type PlacementFlags, runPlacements } from "./simulate/placements.ts";
import { componentsOption } from "./support/antenna.ts";
import { bandOutcome } from "./support/band_outcome.ts";
import { defineCommand, option } from "./support/command.ts";
import { describeBand } from "./support/describe.ts";
import {
  backendOption,
  caseFrequencyOption,
  judgingOptions,
  outputOption,
  solverOptions,
  thetaMaxOption,
  writingOptions,
} from "./support/options.ts";
import { checkReport, provenance } from "./support/report.ts";
import { type Outcome, Session } from "./support/session.ts";
import { listing, type Row } from "./support/text.ts";
import { badValue, decibels, degreesWhere, length, oneOf, wholeNumber } from "./support/values.ts";

interface Flags extends PlacementFlags {
  planeWave?: PlaneWave;
  snr?: number;
  coupling?: string;
}

const JUDGING = [
  "reference",
  "report",
  "title",
  "coPol",
  "table",
  "figures",
  "region",
  "limits",
  "delayDirection",
] as const;

/** The flags that are for one simulation, and not for placements. */
const ALONE = [
  "planeWave",
  "snr",
  "seed",
  "probe",
  "scanRadius",
  "thetaMax",
  "components",
  "coupling",
  "figures",
  "reference",
  "limits",
  "delayDirection",
] as const;

export function simulateCommand(): Command {
  return defineCommand({
    name: "simulate",
    summary: "the field of a case's sources, or what its platform scatters",
    operands: { "<case>": "the case file" },
    options: [
      outputOption(
        "field",
        "the field to write; its extension sets the format. Only --placements can do without",
        false,
      ),
      option("--placements <file.csv>", "judge the case's one source at each row's offset_x_m,offset_y_m,offset_z_m"),
      option(
        "--rank-by <figure>",
        "ranks those (default: region.mean_dbi, or with no region coverage.exceeded_90pct_dbi)",
      ),
      componentsOption(),
      option("--coupling <file.sNp>", "write the coupling between the case's measured antennas as Touchstone"),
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
      "nearfar simulate case.toml --placements placements.csv --region 0:60 --report placements.html",
    ],
  }).action((caseFile: string, flags: Flags) => Session.perform(flags, (session) => run(caseFile, flags, session)));
}

async function run(caseFile: string, flags: Flags, session: Session): Promise<Outcome> {
  checkReport(flags);
  if (flags.placements !== undefined) {
    refuseIdle(flags, ALONE, "with --placements");
    return await runPlacements(caseFile, flags, session);
  }
  const { output, report, table, components, planeWave, snr, seed = 1 } = flags, { run } = session;
  if (output === undefined) {
    throw new InputError("There is no file to write the field to.", { remedy: "Name one with -o." });
  }
  refuseIdle(flags, ["rankBy"], "without --placements");
  const settings = { radius: flags.scanRadius, ...flags, snr: undefined }, { inputs, outputs } = filesOf(settings);
  const options = { planeWave, ...solveSettings(flags), ...run };
  if (snr === undefined) refuseIdle(flags, ["seed"], "without --snr");
  if (holdsWaves(output)) refuseIdle(flags, ["probe", "thetaMax"], "on a .sph file");
  const spec = await openCase(caseFile, run), modelAt = modeller(spec, run);
  if (flags.coupling !== undefined) {
    checkCoupled(flags.coupling, spec.antennas?.length ?? 0);
    outputs.push(flags.coupling);
  }
  await checkPaths([...caseFiles(spec), probeFile(flags), ...inputs], outputs);

  const frequencies = flags.frequency === undefined ? spec.frequencies : [flags.frequency], models: Model[] = [];
  for (const frequency of frequencies) models.push(await modelAt(frequency));
  const sets = models.map((model) => ({ frequency: model.frequency, model: asSimulated(model) }));
  const request = await readRequest(settings, sets, run);
  const points = request.points.map((own) => withinCone(own, flags.thetaMax)), probes = [];
  if (points[0].zone === "far") refuseIdle(flags, ["probe"], "on a far field");
  for (const frequency of frequencies) probes.push(await openProbe(flags.probe, frequency, run));

  const simulations: Simulation[] = [], fields: Field[] = [];
  for (const [i, probe] of probes.entries()) {
    const simulation = simulations[i] = await simulate(models[i], options);
    const probed: Radiator = { ...simulation, fieldAt: (at, own) => simulation.fieldAt(at, { probe, ...own }) };
    const field = await fieldFor(output, probed, points[i], run);
    fields.push(snr === undefined ? field : addNoise(field, snr, seed + i));
  }
  await session.guarded(() => writeField(output, fields, run));
  if (flags.coupling) await session.guarded(() => writeCoupling(flags.coupling!, simulations));
  if (components) await session.guarded(() => writeComponents(components, simulations, points, run));

  const positions = fields[0].positions.length / 3, { zone } = fields[0];
  const json = {
    frequencies_hz: frequencies,
    points: positions,
    zone,
    ...couplingJson(simulations),
    ...absorptionJson(simulations),
    output,
    report,
  };
  const before: Row[] = [
    ["Frequency", describeBand(frequencies)],
    ["Points", `${count(positions)}, in the ${zone} field`],
    ["Noise", snr !== undefined && `an SNR of ${snr} dB, from seed ${seed}`],
  ];
  const after: Row[] = [...couplingRows(simulations), ...absorptionRows(simulations), ["Wrote", outputs.join(", ")]];

  // What materials absorb means little without the efficiency that it leaves, which is one of the figures.
  const isJudged = JUDGING.some((name) => flags[name] !== undefined) || simulations.some((own) => own.absorbedPower);
  if (!isJudged) return { json, text: listing([...before, ...after]) };

  const calibrations = simulations.map(({ calibration }) => calibration);
  const band = await analyseBand(simulations, { ...request.judging, calibrations, ...run });
  if (flags.figures) await session.guarded(() => writeFigures(flags.figures!, band));
  if (table) {
    await session.guarded(() =>
      writeDirectionTable(table, simulations, band.results, { directions: points[0], ...run })
    );
  }
  if (report) {
    const made = provenance({ Case: caseFile, Reference: flags.reference }, flags, session);
    const reports = await loadReports();
    if (models.length > 1) await reports.writeBandReport(report, band, { kind: "Simulation", ...made });
    else {await reports.writePatternReport(report, fields[0], {
        band,
        model: models[0],
        couplingDb: simulations[0].couplingDb,
        ...made,
      });}
  }
  return bandOutcome(band, { json, before, after });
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
