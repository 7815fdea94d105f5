import type { Command } from "commander";
import { holdsWaves } from "../lib/analysis/write.ts";
import { count } from "../lib/common/count.ts";
import { refuseIdle } from "../lib/common/errors.ts";
import { checkExtension, checkPaths } from "../lib/common/paths.ts";
import { chooseSets, frequenciesOf } from "../lib/formats/field/choose.ts";
import { convertField } from "../lib/formats/field/convert.ts";
import { LAYOUT, layoutOf } from "../lib/formats/field/layout.ts";
import { checkFieldFormat } from "../lib/formats/field/write.ts";
import { readMesh } from "../lib/formats/mesh/read.ts";
import { writeMesh } from "../lib/formats/mesh/write.ts";
import { kindOf } from "../lib/job/kind.ts";
import { requestedPoints } from "../lib/job/points.ts";
import { allowsRoom } from "../lib/job/room.ts";
import { frequencyFor } from "../lib/job/scan.ts";
import { boundaryPaths } from "../lib/source/boundary.ts";
import { checkNear } from "../lib/source/components.ts";
import { InputError, loadSource, radiateAlone, writeBoundary, writeComponents, writeRadiated } from "../mod.ts";
import { componentsOption } from "./support/antenna.ts";
import { defineCommand, option } from "./support/command.ts";
import { describeBand } from "./support/describe.ts";
import {
  correctOption,
  gateOption,
  outputOption,
  readingOptions,
  type SharedFlags,
  writingOptions,
} from "./support/options.ts";
import { type Outcome, Session } from "./support/session.ts";
import { listing } from "./support/text.ts";
import { metres } from "./support/values.ts";

interface Flags extends SharedFlags {
  output: string;
  components?: string;
  dropTimes?: boolean;
}

const READING = ["frequency", "port", "set", ...LAYOUT, "timeConvention", "scanRadius", "thetaMax"] as const;
const WRITING = ["step", "at", "radius"] as const;

export function convertCommand(): Command {
  return defineCommand({
    name: "convert",
    summary: "write a field, a mesh or a source in another format",
    operands: { "<file>": "a field, spherical waves, a mesh or a source; its content tells the format" },
    options: [
      outputOption(
        "file",
        "a field: .csv, .cut, .sph, .ffe, .ffs, .ffd, .npz, .mat or .h5; a mesh: .msh, .obj or .stl; a source: a field, or .efe",
      ),
      componentsOption(),
      option("--drop-times", "leave out the times of the readings, which only CSV and arrays can hold"),
      Object.assign(correctOption(), { description: "room takes the room's echoes out of a band (default: none)" }),
      Object.assign(gateOption(), { description: "keep only these delays of a band, such as 5ns:12ns" }),
      ...readingOptions(...READING),
      ...writingOptions().map((option) =>
        option.helpGroup("Writing a field (by default at the points that were read):")
      ),
    ],
    examples: [
      "nearfar convert reference.csv -o reference.ffs",
      "nearfar convert platform.stl -o platform.obj",
      "nearfar convert x.source -o antenna.efe",
    ],
  }).action((file: string, flags: Flags) => Session.perform(flags, (session) => run(file, flags, session)));
}

async function run(file: string, flags: Flags, session: Session): Promise<Outcome> {
  await checkPaths([file, flags.at], [...boundaryPaths(flags.output) ?? [flags.output], flags.components]);
  const kind = flags.columns ? "field" : await kindOf(file);
  if (kind !== "source") refuseIdle(flags, ["components"], `on a ${kind}`);
  if (kind !== "field") refuseIdle(flags, ["dropTimes", "correct", "gate"], `on a ${kind}`);
  if (kind === "mesh") return await convertMesh(file, flags, session);
  if (kind === "source") return await convertSource(file, flags, session);
  if (kind !== "field") {
    throw new InputError(`A ${kind} has no other format.`, { file, remedy: "Name a field, a mesh or a source." });
  }

  const { output, port, set, timeConvention, thetaMax, dropTimes } = flags;
  const frequency = flags.frequency ?? await frequencyFor([flags.radius, flags.scanRadius], file, flags);
  const moved = WRITING.some((name) => flags[name] !== undefined);
  const sphere = metres("--radius", flags.radius, frequency);
  const [at] = moved ? await requestedPoints({ ...flags, radius: sphere }, [{}], session.run) : [];
  checkFieldFormat(output, at);
  const radius = metres("--scan-radius", flags.scanRadius, frequency);
  const reading = { frequency, port, set, ...layoutOf(flags), timeConvention, radius };
  const room = allowsRoom({ correct: flags.correct ?? "none" });
  const options = { ...reading, thetaMax, dropTimes, points: at, room, gate: flags.gate, ...session.run };
  const { format, sets, points, frequencies } = await convertField(file, output, options);
  return {
    json: { format, sets, points, frequencies_hz: frequencies, output },
    text: listing([
      ["Read", format],
      ["Points", points > 0 && count(points)],
      ["Frequencies", frequencies.length > 0 && describeBand(frequencies)],
      ["Wrote", output],
    ]),
  };
}

async function convertMesh(file: string, flags: Flags, session: Session): Promise<Outcome> {
  const { output } = flags;
  refuseIdle(flags, [...READING, ...WRITING], "on a mesh");
  checkExtension(output, "a mesh", ".msh", ".obj", ".stl");
  const mesh = await readMesh(file, session.run), triangles = mesh.triangles.length / 3;
  await session.guarded(() => writeMesh(output, mesh));
  return { json: { triangles, output }, text: listing([["Triangles", count(triangles)], ["Wrote", output]]) };
}

async function convertSource(file: string, flags: Flags, session: Session): Promise<Outcome> {
  const { output, components, frequency, port } = flags, { run } = session, boundary = boundaryPaths(output);
  refuseIdle(flags, READING.filter((name) => name !== "frequency" && name !== "port"), "on a source");
  checkExtension(components, "a table", ".csv");
  if ((boundary || holdsWaves(output)) && !components) {
    refuseIdle(flags, WRITING, "on this format, which sets its own points");
  }
  const antennas = chooseSets(await loadSource(file), file, { frequency, port, ...run });
  const points = await requestedPoints({ ...flags, output: boundary ? undefined : output }, antennas, run);
  const radiators = antennas.map((antenna) => radiateAlone(antenna));
  if (components) checkNear(points[0]);
  if (antennas[0].boxes.some(({ down }) => down)) {
    run.onWarning(
      "The source is from an open box, and needs a skin. It is written together with its image in an infinite plane " +
        "under it, so radiate it in free space, and read its field on its own side of that plane.",
    );
  }

  const written = await session.guarded(async () => {
    if (components) await writeComponents(components, radiators, points, run);
    if (boundary) return await writeBoundary(output, antennas, run);
    await writeRadiated(output, radiators, points, run);
    return holdsWaves(output) ? 0 : points[0].positions.length / 3;
  });
  const frequencies = frequenciesOf(antennas), files = [...boundary ?? [output], components].filter(Boolean);
  return {
    json: { format: "source", sets: antennas.length, points: written, frequencies_hz: frequencies, output, files },
    text: listing([["Points", written > 0 && count(written)], ["Frequencies", describeBand(frequencies)], [
      "Wrote",
      files.join(", "),
    ]]),
  };
}
