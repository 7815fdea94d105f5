/** Refuses settings that do not suit a job or each other, before anything is read. */
import type { BasisSettings } from "../basis/estimate.ts";
import { InputError, refuseIdle } from "../common/errors.ts";
import { LAYOUT } from "../formats/field/layout.ts";
import type { Job } from "./job.ts";

type Name = keyof Job;

/** The settings of a solve, which a saved basis is past. */
export const SOLVING: (keyof BasisSettings)[] = [
  "solver",
  "formulation",
  "preconditioner",
  "compressionTolerance",
  "memory",
  "tolerance",
  "rank",
];

const ALWAYS: Name[] = ["command", "samples", "reference", "report", "title", "label", "saveJob"];
const READING: Name[] = ["frequency", "port", "set", ...LAYOUT, "timeConvention", "thetaMax"];
const SCANNED: Name[] = ["scanRadius", "probe", "correct", "target"];
const WITH_MODEL: Name[] = ["basis", "backend", ...SOLVING, "isolated", "isolatedOffset", "isolatedRadius"];
const WITHOUT_MODEL: Name[] = ["ground", "unmeasured"];
const GAIN: Name[] = ["gainStandard", "standardGain", "probeGain", "cableLoss", "distance", "s11"];
const JUDGING: Name[] = [...GAIN, "budget", "coPol", "region", "limits", "weights", "delayDirection", "figures"];
const WRITING: Name[] = ["output", "step", "at", "radius", "table"];
const ANTENNA: Name[] = ["source", "components", "currents", "elements", "aperture"];
const FOUND: Name[] = [...SCANNED, "gate", "method", ...JUDGING, ...WRITING, ...ANTENNA];

/** What each command takes, beside `ALWAYS` and `READING`. */
const TAKES: Record<Job["command"], Name[]> = {
  reconstruct: [...FOUND, ...WITH_MODEL, "align", "withoutStrays", "over", "nextPoints"],
  transform: [...FOUND, ...WITHOUT_MODEL, "minimumRadius", "degree"],
  analyse: ["correct", "gate", ...JUDGING, ...WITHOUT_MODEL, "table", "inputPower"],
  study: [...SCANNED, ...WITH_MODEL, "steps", "snr", "noPhase", "seed", "methods", "beamTarget"],
};

/** Each setting does nothing without the second. */
const NEEDS: [Name, Name][] = [
  ["isolatedOffset", "isolated"],
  ["isolatedRadius", "isolated"],
  ["title", "report"],
  ["aperture", "report"],
  ["seed", "snr"],
  ["cableLoss", "probeGain"],
  ["distance", "probeGain"],
];

const CONFLICTS: [Name, Name][] = [
  ["step", "at"],
  ["minimumRadius", "degree"],
  ["inputPower", "gainStandard"],
  ["probeGain", "gainStandard"],
  ["probeGain", "inputPower"],
  ["over", "withoutStrays"],
];

export function checkJob(job: Job): void {
  const { command, methods } = job, has = (name: Name): boolean => job[name] !== undefined;
  if (!Object.hasOwn(TAKES, command)) {
    throw new InputError(`There is no job "${command}".`, { remedy: `Choose from ${Object.keys(TAKES).join(", ")}.` });
  }
  const taken = [...ALWAYS, ...READING, ...TAKES[command]];
  refuseIdle(job, (Object.keys(job) as Name[]).filter((name) => !taken.includes(name)), `in \`${command}\``);

  if ([job.samples ?? []].flat().length === 0) {
    throw new InputError("There are no samples.", { remedy: "Name a file of them." });
  }
  if (taken.includes("basis") && !has("basis")) {
    throw new InputError("There is no basis.", { remedy: "Name one, or a case file." });
  }
  if (command === "study" && !has("reference")) {
    throw new InputError("A study needs the true far field.", { remedy: "Give the option `reference`." });
  }

  for (const [name, other] of NEEDS) if (!has(other)) refuseIdle(job, [name], `without the option \`${other}\``);
  for (const [name, other] of CONFLICTS) if (has(other)) refuseIdle(job, [name], `with the option \`${other}\``);
  if (has("gainStandard") !== has("standardGain")) {
    const [given, lacked] = has("gainStandard") ? ["gainStandard", "standardGain"] : ["standardGain", "gainStandard"];
    throw new InputError(`The option \`${given}\` needs the option \`${lacked}\`.`, {
      remedy: "Give both, or neither.",
    });
  }
  if (!has("gainStandard") && !has("probeGain") && !has("inputPower")) {
    refuseIdle(job, ["s11"], "without a gain, as from the option `probeGain`");
  }
  if (!has("output") && !has("components")) {
    refuseIdle(job, has("table") ? ["radius"] : ["step", "at", "radius"], "without the option `output`");
  }
  if (job.method === 2) {
    refuseIdle(
      job,
      ["source", "elements", "aperture", "withoutStrays", "over"],
      "with Method 2, which has no antenna alone",
    );
  }
  if (command === "transform" && !has("elements")) {
    // A box that is smaller than the antenna can radiate its field, but by currents that are nothing like its own.
    refuseIdle(job, ["currents", "aperture"], "with no model, unless the option `elements` says where the antenna is");
  }
  if (has("ground")) refuseIdle(job, ANTENNA, "over a floor with no model, whose image is part of the field");
  if (methods?.every((method) => method === "swe")) refuseIdle(job, ["isolated"], "on swe alone");
  if (methods && !methods.includes("1") && !methods.includes("2")) {
    refuseIdle(job, ["correct"], "without method 1 or 2");
  }
}
