import { isAbsolute } from "node:path";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { readField } from "../formats/field/read.ts";
import { checkMayBeFar } from "../formats/field/zone.ts";
import type { Dipole, Model } from "../geometry/model.ts";
import type { Field } from "../pattern/field.ts";
import { checkPhased } from "../pattern/levels.ts";
import { equivalentDipoles } from "../measurement/probe/dipoles.ts";
import { probeDirections, sampleProbePattern } from "../measurement/probe/pattern.ts";
import { standardWaveguide, waveguidePattern } from "../measurement/probe/waveguide.ts";

const PATTERN_TOLERANCE = 5e-4;

/** Looser, since the formula for an open waveguide is itself an approximation. */
const WAVEGUIDE_TOLERANCE = 4e-3;

/**
 * A probe as a few dipoles in its own frame, from the name of an open waveguide such as "WR90" or from a file of its
 * transmitted far field. +z is its boresight and +x its polarisation; a plane wave on boresight reads its own E.
 *
 * @param nameOrPath The waveguide's name, or a file in any field format.
 * @param frequency In Hz.
 * @param options The file's `timeConvention`.
 * @example
 * ```ts
 * import { readField, readProbe, transform } from "nearfar";
 *
 * const probe = await readProbe("probe.cut", 3e9);
 * const [result] = await transform({ ports: [await readField("scan.csv")], probe });
 * console.log(probe.length, result.residual);
 * ```
 */
export async function readProbe(
  nameOrPath: string,
  frequency: number,
  options: { timeConvention?: "+jwt" | "-iwt" } & RunOptions = {},
): Promise<Dipole[]> {
  const waveguide = standardWaveguide(nameOrPath);
  if (!waveguide) return probeFromPattern(await readField(nameOrPath, { ...options, frequency }), frequency, options);
  const pattern = waveguidePattern(waveguide, frequency, probeDirections(), options);
  return equivalentDipoles(pattern, frequency, WAVEGUIDE_TOLERANCE, options);
}

/** The same from a far field in memory, which may be a forward cone or a few cuts. */
export async function probeFromPattern(pattern: Field, frequency: number, run: RunOptions = {}): Promise<Dipole[]> {
  checkMayBeFar(pattern);
  checkPhased(pattern, "A probe's pattern");
  return await equivalentDipoles(sampleProbePattern(pattern, run), frequency, PATTERN_TOLERANCE, run);
}

/** The probe that an option or a case names, if any. */
export async function openProbe(
  probe: string | undefined,
  frequency: number | undefined,
  run: RunOptions,
): Promise<Dipole[] | undefined> {
  if (probe === undefined) return undefined;
  if (frequency === undefined) {
    throw new InputError("A probe needs a frequency.", { remedy: "Give the option `frequency`." });
  }
  return await readProbe(probe, frequency, run);
}

/** The probe's pattern file, unless it is the name of a waveguide. */
export function probeFile(options: { probe?: string }, model?: Model): string | undefined {
  const probe = options.probe ?? model?.scan.probe;
  return probe !== undefined && (isAbsolute(probe) || /\.[a-z]+$/i.test(probe)) ? probe : undefined;
}
