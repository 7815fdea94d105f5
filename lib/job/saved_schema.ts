/** The shape of a saved job, which people may edit. */
import { z } from "zod";
import { CORRECTIONS } from "../causes/list.ts";
import { InputError } from "../common/errors.ts";
import type { InputFile } from "../common/provenance.ts";
import type { TomlDocument } from "../formats/case_toml.ts";
import type { Job } from "./job.ts";

/** The version of the format. */
export const FORMAT = 1;

const text = z.string(), number = z.number(), positive = number.positive(), whole = z.int().min(1);
const fraction = positive.lt(1), pair = z.tuple([number, number]);
const quantity = z.union([number, text]);
const region = z.union([text, z.strictObject({ name: text.optional(), theta: pair, phi: pair.optional() })]);

/** The compiler holds this to every setting that a job has. */
const SETTINGS: Record<Exclude<keyof Job, "saveJob">, z.ZodType> = {
  command: z.enum(["reconstruct", "transform", "analyse", "study"]),
  samples: z.union([text, z.array(text)]),
  basis: text,

  backend: z.enum(["auto", "webgpu", "cpu"]),
  solver: text,
  formulation: text,
  preconditioner: text,
  compressionTolerance: fraction,
  memory: quantity,
  tolerance: fraction,
  rank: whole,

  frequency: positive,
  port: text,
  set: whole,
  columns: z.array(text),
  grid: z.array(z.strictObject({ name: text, from: number, to: number.optional(), step: number.optional() })),
  names: text,
  parameter: text,
  arrays: text,
  timeConvention: z.enum(["+jwt", "-iwt"]),
  scanRadius: quantity,
  thetaMax: positive.max(180),
  probe: text,
  ground: quantity,
  unmeasured: z.literal("zero"),

  method: z.literal([1, 2, "spherical", "planar", "box"]),
  correct: z.union([z.enum(["auto", "none"]), z.array(z.enum(CORRECTIONS))]),
  gate: z.union([text, pair]),
  align: z.boolean(),
  target: fraction,
  isolated: text,
  isolatedOffset: z.array(quantity).length(3),
  isolatedRadius: quantity,
  minimumRadius: quantity,
  degree: whole,
  withoutStrays: z.union([z.literal("all"), z.array(whole)]),
  over: pair,

  gainStandard: text,
  standardGain: quantity,
  inputPower: positive,
  probeGain: quantity,
  cableLoss: quantity,
  distance: quantity,
  s11: quantity,
  budget: text,

  reference: text,
  coPol: z.union([number, z.enum(["rhcp", "lhcp", "theta", "phi", "dipole", "loop"])]),
  region: z.union([region, z.array(region)]),
  limits: text,
  weights: z.array(pair),
  delayDirection: pair,
  elements: text,
  aperture: z.strictObject({ axis: z.enum(["x", "y", "z"]), at: quantity }),

  output: text,
  step: positive,
  at: text,
  radius: quantity,
  table: text,
  figures: text,
  components: text,
  source: text,
  currents: text,
  nextPoints: text,
  report: text,
  title: text,
  label: z.record(text, text),

  steps: z.array(positive),
  snr: z.array(number),
  noPhase: z.boolean(),
  seed: z.int().min(0),
  methods: z.array(z.enum(["1", "2", "plain", "swe"])),
  beamTarget: positive,
};

const FILE = z.strictObject({
  format: z.literal(FORMAT),
  version: text,
  folder: text.optional(),
  job: z.strictObject(SETTINGS).partial().required({ command: true, samples: true }),
  input: z.array(z.strictObject({ file: text, sha256: text })).default([]),
});

export function checkSavedJob(
  { data, lineOf }: TomlDocument,
  file: string,
): { version: string; folder?: string; job: Job; input: InputFile[] } {
  const { format } = data;
  if (format === undefined) {
    throw new InputError("This is not a saved job.", { file, remedy: "Save one with the option `saveJob`." });
  }
  if (typeof format === "number" && format > FORMAT) {
    throw new InputError(`The job is in format ${format}, which is of a later release.`, {
      file,
      remedy: "Upgrade nearfar.",
    });
  }

  const parsed = FILE.safeParse(data);
  if (parsed.success) return { ...parsed.data, job: parsed.data.job as unknown as Job };

  const [issue] = parsed.error.issues, isUnknown = issue.code === "unrecognized_keys";
  const path = isUnknown ? [...issue.path, issue.keys[0]] : issue.path;
  const name = path.findLast((key) => typeof key === "string");
  throw new InputError(isUnknown ? `A saved job has no \`${name}\`.` : `\`${name}\` is not right. ${issue.message}.`, {
    file,
    line: lineOf(path),
    remedy: "The settings are the command's options in camel case, in metres, Hz and degrees.",
  });
}
