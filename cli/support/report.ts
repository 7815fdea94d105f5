import { DEGREE } from "../../lib/common/constants.ts";
import { refuseIdle } from "../../lib/common/errors.ts";
import { formatFrequency } from "../../lib/common/frequency.ts";
import { checkExtension } from "../../lib/common/paths.ts";
import type { Complex } from "../../lib/common/vector.ts";
import { formatBytes, rounded } from "../../lib/common/wording.ts";
import type { GridAxis } from "../../lib/formats/field/csv_layout.ts";
import type { JobSettings } from "../../lib/job/job.ts";
import type * as Reports from "../../web/mod.ts";
import { typedFlags, withFlags } from "./command.ts";
import type { Session } from "./session.ts";

const inUnit = (unit: string) => (value: unknown): unknown =>
  typeof value === "number" ? `${rounded(value, 7)}${unit}` : value;

/** The value of a flag in words, for those that parsing has left without their unit or their form. */
const SPELLINGS: Record<string, (value: never) => unknown> = {
  ...Object.fromEntries(["step", "steps", "thetaMax", "coPol", "delayDirection"].map((name) => [name, inUnit("°")])),
  ...Object.fromEntries(["scanRadius", "radius", "isolatedRadius", "ground"].map((name) => [name, inUnit(" m")])),
  snr: inUnit(" dB"),
  beamTarget: inUnit(" dB"),
  standardGain: inUnit(" dBi"),
  probeGain: inUnit(" dBi"),
  cableLoss: inUnit(" dB"),
  s11: inUnit(" dB"),
  inputPower: inUnit(" W"),
  frequency: (hertz: number) => formatFrequency(hertz),
  memory: (bytes: number) => formatBytes(bytes),
  weights: ([re, im]: Complex) => `${rounded(Math.hypot(re, im))} at ${rounded(Math.atan2(im, re) / DEGREE)}°`,
  grid: ({ name, from, to, step }: GridAxis) => `${name} = ${from}${step ? ` to ${to} in steps of ${step}` : ""}`,
  aperture: ({ axis, at }: { axis: string; at: string }) => `${axis} = ${at}`,
  planeWave: ({ theta, phi, polarisation }: Record<string, unknown>) =>
    `from θ = ${theta}°, φ = ${phi}°, polarised along ${polarisation === "phi" ? "φ" : "θ"}`,
};

/** Refuses a report that is not named as one, and a title without a report. */
export function checkReport(flags: Pick<JobSettings, "report" | "title" | "label">): void {
  checkExtension(flags.report, "a report", ".html", ".htm");
  if (flags.report === undefined) refuseIdle(flags, ["title", "label"], "without --report");
}

/** What a report says that it was made from. `inputs` names each file by its role. */
export function provenance(
  inputs: Record<string, string | undefined>,
  { title, label: labels, ...flags }: Pick<JobSettings, "report" | "title" | "label">,
  session: Session,
): Reports.ReportOptions {
  return {
    title,
    labels,
    inputs,
    options: typedFlags(spelt(flags)),
    warnings: session.warnings,
    reword: withFlags,
    ...session.run,
  };
}

function spelt(flags: object): Record<string, unknown> {
  const given = Object.entries(flags).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => {
    const spell = SPELLINGS[name];
    return [name, spell ? [value].flat().map((each) => spell(each as never)) : value];
  }));
}
