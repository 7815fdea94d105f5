import type { Command } from "commander";
import { requestedPoints } from "../lib/analysis/request.ts";
import { count } from "../lib/common/count.ts";
import { convertField } from "../lib/formats/field/convert.ts";
import { checkFieldFormat } from "../lib/formats/field/write.ts";
import { readMesh } from "../lib/formats/mesh/read.ts";
import { writeMesh } from "../lib/formats/mesh/write.ts";
import { InputError } from "../mod.ts";
import { type CommonFlags, defineCommand, refuseIdle } from "./support/command.ts";
import { describeBand } from "./support/describe.ts";
import { kindOf } from "./support/kind.ts";
import { frequencyFor } from "./support/measurement.ts";
import {
  outputOption,
  type ReadingFlags,
  readingOptions,
  type WritingFlags,
  writingOptions,
} from "./support/options.ts";
import { checkExtension, checkPaths } from "./support/paths.ts";
import { type Outcome, Session } from "./support/session.ts";
import { listing } from "./support/text.ts";
import { metres } from "./support/values.ts";

interface Flags extends CommonFlags, ReadingFlags, WritingFlags {
  output: string;
}

const READING = ["frequency", "port", "set", "columns", "grid", "timeConvention", "scanRadius", "thetaMax"] as const;
const WRITING = ["step", "at", "radius"] as const;

export function convertCommand(): Command {
  return defineCommand({
    name: "convert",
    summary: "write a field or a mesh in another format",
    operands: { "<file>": "a field, spherical waves or a mesh; its content tells the format" },
    options: [
      outputOption("file", "a field: .csv, .cut, .sph, .ffe, .ffs or .ffd; a mesh: .msh, .obj or .stl"),
      ...readingOptions(...READING),
      ...writingOptions().map((option) =>
        option.helpGroup("Writing a field (by default at the points that were read):")
      ),
    ],
    examples: ["nearfar convert reference.csv -o reference.ffs", "nearfar convert platform.stl -o platform.obj"],
  }).action((file: string, flags: Flags) => Session.perform(flags, (session) => run(file, flags, session)));
}

async function run(file: string, flags: Flags, session: Session): Promise<Outcome> {
  await checkPaths([file, flags.at], [flags.output]);
  const kind = flags.columns ? "field" : await kindOf(file);
  if (kind === "mesh") return await convertMesh(file, flags, session);
  if (kind !== "field") {
    throw new InputError(`A ${kind} has no other format.`, { file, remedy: "Name a field or a mesh." });
  }

  const { output, port, set, columns, grid, timeConvention, thetaMax } = flags;
  const frequency = flags.frequency ?? await frequencyFor([flags.radius, flags.scanRadius], file, flags);
  const moved = WRITING.some((name) => flags[name] !== undefined);
  const sphere = metres("--radius", flags.radius, frequency);
  const at = moved ? await requestedPoints({ ...flags, radius: sphere }, session.run) : undefined;
  checkFieldFormat(output, at);
  const radius = metres("--scan-radius", flags.scanRadius, frequency);
  const options = { frequency, port, set, columns, grid, timeConvention, radius, thetaMax, points: at, ...session.run };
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
