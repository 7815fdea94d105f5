/** Cases and bases as commands take them: read and checked first, and solved only when all else is known to be good. */
import { InputError } from "../../lib/common/errors.ts";
import { checkFrequency } from "../../lib/measurement/samples.ts";
import { meshFiles } from "../../lib/geometry/case.ts";
import { type Basis, buildBasis, buildModel, type Case, loadBasis, type Model, readCase } from "../../mod.ts";
import { refuseIdle } from "./command.ts";
import {
  type BackendFlags,
  SOLVER_FLAGS,
  type SolverFlags,
  TRUNCATION_FLAGS,
  type TruncationFlags,
} from "./options.ts";
import { kindOf } from "./kind.ts";
import type { Session } from "./session.ts";

/** The flags that say how a basis is built. */
export type BuildFlags = BackendFlags & SolverFlags & TruncationFlags;

/** A basis that was saved, or one that is yet to be built. */
export interface BasisSource {
  model: Model;
  /** The files that it is read from, which no output may replace. */
  files: string[];
  basis(): Promise<Basis>;
}

/** Opens a basis file or a case file. A case with several frequencies needs `flags.frequency`. */
export async function openBasis(
  path: string,
  flags: BuildFlags & { frequency?: number },
  session: Session,
): Promise<BasisSource> {
  return (await openBases(path, flags, session, false))[0];
}

/** Opens a basis file, or a case file at `flags.frequency` or else, if `wholeBand`, at each of its frequencies. */
export async function openBases(
  path: string,
  flags: BuildFlags & { frequency?: number },
  session: Session,
  wholeBand = true,
): Promise<BasisSource[]> {
  if (await kindOf(path) === "basis") {
    refuseIdle(flags, [...SOLVER_FLAGS, ...TRUNCATION_FLAGS], "on a basis that is already built");
    const basis = await loadBasis(path);
    checkFrequency(basis, { frequency: flags.frequency });
    return [{ model: basis.model, files: [path], basis: () => Promise.resolve(basis) }];
  }
  const spec = await openCase(path, session, flags.frequency), sources: BasisSource[] = [];
  for (const frequency of wholeBand && flags.frequency === undefined ? spec.frequencies : [flags.frequency]) {
    const model = await buildModel(spec, { frequency, ...session.run });
    const basis = (): Promise<Basis> => buildBasis(model, { ...buildOptions(flags), ...session.run });
    sources.push({ model, files: caseFiles(spec), basis });
  }
  return sources;
}

/** Reads a case file. One that gives no frequency takes `frequency`. */
export async function openCase(path: string, session: Session, frequency?: number): Promise<Case> {
  await checkIsCase(path);
  return await readCase(path, { ...session.run, defaultFrequencies: frequency ? [frequency] : [] });
}

/** Says so if a file is something else. */
export async function checkIsCase(path: string): Promise<void> {
  const kind = await kindOf(path);
  if (kind === "case") return;
  throw new InputError(
    kind === "field" ? "This is not a case file or a basis." : `This is a ${kind}, not a case file.`,
    {
      file: path,
      remedy: "Check the order of the arguments. A case is a .toml file that names the platform and the box.",
    },
  );
}

/** The case file and the files that it names. */
export function caseFiles(spec: Case): string[] {
  return [...(spec.file === undefined ? [] : [spec.file]), ...meshFiles(spec)];
}

/** The library's options for the flags that say how to solve. */
export function solveOptions(flags: BackendFlags & SolverFlags): BackendFlags & SolverFlags {
  if (flags.solver === "dense") refuseIdle(flags, ["preconditioner", "compressionTolerance"], "on the dense solver");
  const { backend, solver, formulation, preconditioner, compressionTolerance, memory } = flags;
  return { backend, solver, formulation, preconditioner, compressionTolerance, memory };
}

/** The library's options for the flags that say how to build a basis. */
export function buildOptions(flags: BuildFlags): BuildFlags {
  return { ...solveOptions(flags), tolerance: flags.tolerance, rank: flags.rank };
}
