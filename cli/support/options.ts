/** The options that several commands share. */
import type { Option } from "commander";
import { CORRECTIONS } from "../../lib/causes/list.ts";
import { parseBytes, parseFrequency } from "../../lib/common/quantity.ts";
import type { JobSettings } from "../../lib/job/job.ts";
import { gridDivisions } from "../../lib/pattern/grid.ts";
import { parseRegion } from "../../lib/pattern/region.ts";
import { asGate } from "../../lib/room/gate.ts";
import { PRECONDITIONERS } from "../../lib/scatter/fast/solve.ts";
import { calibrationOptions, levelOrFile } from "./calibration.ts";
import { type CommonFlags, option, RepeatedOption } from "./command.ts";
import { columnNames, gridAxes } from "./layout.ts";
import { direction, weights } from "./port_values.ts";
import {
  angleStep,
  badValue,
  degreesWhere,
  fraction,
  height,
  length,
  listOf,
  offset,
  oneOf,
  wholeNumber,
} from "./values.ts";

/** Their values have the names and the units of a job's settings. Each command has its own kind of `snr`. */
export type SharedFlags = CommonFlags & Omit<JobSettings, "snr">;

export function backendOption(): Option {
  return option("--backend <name>", "where integrals run: auto, webgpu or cpu", oneOf("auto", "webgpu", "cpu"));
}

export function solverOptions(): Option[] {
  return group("Solving the platform:", [
    option("--solver <name>", "auto, dense or fast", oneOf("auto", "dense", "fast")),
    option("--formulation <name>", "auto, efie or cfie", oneOf("auto", "efie", "cfie")),
    option("--preconditioner <name>", `of the fast solver: ${PRECONDITIONERS.join(", ")}`, oneOf(...PRECONDITIONERS)),
    option("--compression-tolerance <t>", "the relative accuracy of the fast solver's matrix", fraction),
    option("--memory <size>", `the most memory to use, such as "8 GB"`, (text) => parseBytes(text)),
  ]);
}

export function truncationOptions(): Option[] {
  return group("Reducing the basis:", [
    option("--tolerance <t>", "drop singular values below this fraction of the largest", fraction).conflicts("rank"),
    option("--rank <k>", "keep this many singular vectors", wholeNumber(1)),
  ]);
}

/** The options for reading a field, or only the named ones. */
export function readingOptions(...only: (keyof SharedFlags)[]): Option[] {
  return group("Reading a field:", [
    option("--frequency <f>", `the frequency to take from the file, such as "8 GHz"`, (text) => parseFrequency(text)),
    option("--port <name>", "the port to take from a file that has several"),
    option("--set <n>", "the set to take from a file whose sets name no frequency", wholeNumber(1)),
    option("--columns <names>", "name the columns of a file with no header, with - for one to leave out", columnNames),
    option("--grid <axes>", "coordinates that have no column, outer loop first: phi=0:355:5,theta=0:180:5", gridAxes),
    option("--names <pattern>", `how the Touchstone files of a folder are named: "cut_{theta_deg}deg.s2p"`),
    option("--parameter <Sij>", "which of their parameters is the reading (default: S21)"),
    option(
      "--arrays <list>",
      "what the arrays of a .mat, .npz or HDF5 file hold: ang=theta_deg,f=frequency_ghz,data=s21",
    ),
    option("--time-convention <sign>", "the file's time factor: +jwt or -iwt", oneOf("+jwt", "-iwt")),
    option("--scan-radius <r>", `the radius, for a file that gives none, such as "2524 mm"`, length),
    thetaMaxOption(),
    option("--probe <file>", "the probe's far field, or an open waveguide such as WR90"),
  ], only);
}

/** What a user may state of a scan that its readings cannot tell. */
export function statedOptions(): Option[] {
  return group("What the data cannot tell:", [
    option("--ground <z>", `the height of the metal floor that the antenna stood over, such as 0 or "-50 mm"`, height),
    option("--unmeasured <zero>", "nothing radiates where the scan did not look", oneOf("zero")),
  ]);
}

export function thetaMaxOption(): Option {
  const polarLimit = degreesWhere("an angle in degrees, above 0 and up to 180", (theta) => theta > 0 && theta <= 180);
  return option("--theta-max <deg>", "leave out positions beyond this θ", polarLimit);
}

/** The options for writing a field, or only the named ones. */
export function writingOptions(...only: (keyof SharedFlags)[]): Option[] {
  return group("Writing a field (by default the far field on a 1° grid):", [
    option("--step <deg>", "the step of the grid", gridStep),
    option("--at <points>", "write the field at the points of this file").conflicts("step"),
    option("--radius <r>", "write the near field on the sphere of this radius", length),
  ], only);
}

function gridStep(text: string): number {
  const step = angleStep(text);
  gridDivisions(step);
  return step;
}

/** The options for judging a field, or only the named ones. Labels go with a title. */
export function judgingOptions(...only: (keyof SharedFlags)[]): Option[] {
  const slant = degreesWhere(
    "an angle in degrees from x, or rhcp, lhcp, theta or phi",
    (angle) => Math.abs(angle) <= 360,
  );
  const coPolarisation = (text: string): unknown =>
    /^([rl]hcp|theta|phi)$/i.test(text) ? text.toLowerCase() : slant(text);
  return group("Judging the result:", [
    option("--reference <field>", "give the errors against this field"),
    option("--report <file.html>", "write a report"),
    option("--title <text>", "the report's heading"),
    new RepeatedOption("--label <name=value>", `a line for the report's head, such as "Serial number=A-17"`, labels),
    option("--co-pol <name>", "degrees from x, rhcp, lhcp, theta or phi (default: the antenna's own)", coPolarisation),
    option("--gain-standard <scan>", "a scan of a known antenna on the same range"),
    option("--standard-gain <dbi|file>", "that antenna's realised gain, or its table or certificate", levelOrFile),
    ...calibrationOptions(),
    option("--table <file.csv>", "write each direction's directivity or gain, polarisation and axial ratio"),
    option("--figures <file>", "write the figures at each frequency and port as .npz, .mat or .h5"),
    new RepeatedOption(
      "--region <[name=]θ:θ[,φ:φ]>",
      "the directions that matter, in degrees, such as 60:90 or front=60:90,0:180",
      (words) => words.length === 1 ? parseRegion(words[0]) : words.map(parseRegion),
    ),
    option("--limits <file.toml>", "pass or fail against this specification; a failure is exit status 3"),
    option(
      "--weights <list>",
      "of the ports' sum, as AMPLITUDE[@DEGREES], such as 1,-3dB@90 (default: equal)",
      weights,
    ),
    option("--delay-direction <θ,φ>", "of the group delay (default: the peak at the middle frequency)", direction),
  ], only.includes("title") ? [...only, "label"] : only);
}

export function saveJobOption(): Option {
  return option("--save-job <file.toml>", "save the job with its inputs' checksums, for `nearfar run`");
}

function labels(words: string[]): Record<string, string> {
  const found = new Map<string, string>();
  for (const word of words) {
    const [, name, value] = /^\s*([^=]*[^=\s])\s*=(.*)$/s.exec(word) ?? [];
    if (!name || found.has(name)) throw badValue(word, `each name once, with its value: "Serial number=A-17"`);
    found.set(name, value.trim());
  }
  return Object.fromEntries(found);
}

export function isolatedOptions(): Option[] {
  return group("The antenna alone:", [
    option("--isolated <file>", "a full scan of the antenna off the platform, or a .sph file"),
    option("--isolated-offset <x,y,z>", "move it to where it is mounted", offset),
    option("--isolated-radius <r>", "the radius of that scan, if its file gives none", length),
  ]);
}

export function caseFrequencyOption(): Option {
  return option("--frequency <f>", "which of the case's `frequencies` to take", (text) => parseFrequency(text));
}

export function methodOption(): Option {
  const description = "1 (default), or 2 to fit the direct and the scattered fields apart";
  return option("--method <1|2>", description, (text) => Number(oneOf("1", "2")(text)));
}

export function targetOption(): Option {
  return option("--target <error>", "the estimated error that counts as enough (default: 0.01)", fraction);
}

/** What may be allowed for. The help lists those that are `offered`; the library says why it refuses another. */
export function correctOption(offered: readonly string[] = CORRECTIONS): Option {
  const names = offered.join(",");
  return option("--correct <list>", `what to allow for: auto (default), none, or any of ${names}`, (text) => {
    const words = listOf(oneOf("auto", "none", ...CORRECTIONS))(text);
    if (!words.includes("auto") && !words.includes("none")) return words;
    if (words.length === 1) return words[0];
    throw badValue(text, `auto or none alone, or any of ${names}`);
  });
}

export function gateOption(): Option {
  const description = "keep these delays of a band, such as 5ns:12ns (default: all but the room's echoes)";
  return option("--gate <start:stop>", description, (text) => asGate(text) && text);
}

/** `-o`, which must be given unless `mandatory` is false. */
export function outputOption(placeholder: string, description: string, mandatory = true): Option {
  return option(`-o, --output <${placeholder}>`, description).makeOptionMandatory(mandatory);
}

/** `-o` of a command whose result is a field. */
export function fieldOutputOption(): Option {
  return outputOption("field", "the field to write; its extension sets the format");
}

export function group(heading: string, options: Option[], only: string[] = []): Option[] {
  return options.filter((each) => only.length === 0 || only.includes(each.attributeName()))
    .map((each) => each.helpGroup(heading));
}
