/** Saves and loads a basis, of one frequency or of a band. */
import { InputError } from "../common/errors.ts";
import { readHead, writeAtomically } from "../common/files.ts";
import { formatFrequency } from "../common/frequency.ts";
import { type BandBasis, bandBasis } from "./band/band.ts";
import { BAND_FORMAT, openBandFile } from "./band/stored.ts";
import type { Basis } from "./basis.ts";
import { readContainer, versionOf } from "./container.ts";
import { BASIS, packBasis, parseBasis } from "./stored.ts";

/**
 * Writes a basis, whole or not at all.
 *
 * @param path The file to write, which by custom ends in `.basis`.
 * @param basis From `buildBasis` or `loadBasis`.
 * @example
 * ```ts
 * import { buildBasis, readCase, saveBasis } from "nearfar";
 *
 * await saveBasis("coarse.basis", await buildBasis(await readCase("case.toml"), { tolerance: 0.01 }));
 * ```
 */
export async function saveBasis(path: string, basis: Basis): Promise<void> {
  await writeAtomically(path, packBasis(basis));
}

/**
 * Reads a basis that this release or an earlier one wrote. A damaged file is refused.
 *
 * @param path The basis file.
 * @param options The `frequency` in Hz, which a band's file needs.
 * @returns The basis, with its frequency in Hz and its meshes in metres.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadBasis } from "nearfar";
 *
 * const { model } = await loadBasis("x.basis");
 * assert.equal(model.frequency, 3e9);
 * ```
 */
export async function loadBasis(path: string, options: { frequency?: number } = {}): Promise<Basis> {
  const { frequencies, basisAt } = await loadBandBasis(path);
  if (options.frequency !== undefined || frequencies.length === 1) return basisAt(options.frequency ?? frequencies[0]);

  throw new InputError(`The basis has ${frequencies.length} frequencies, and one is needed here.`, {
    file: path,
    remedy: `Choose one with the option \`frequency\`, such as ${formatFrequency(frequencies[0])}.`,
  });
}

/**
 * Opens a basis file at all its frequencies, which may be one. A band's currents are read only when they are asked for.
 *
 * @param path The basis file.
 * @returns Its frequencies in Hz, and the basis at any of them.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadBandBasis } from "nearfar";
 *
 * const { frequencies, basisAt } = await loadBandBasis("x.basis");
 * assert.equal((await basisAt(frequencies[0])).model.frequency, 3e9);
 * ```
 */
export async function loadBandBasis(path: string): Promise<BandBasis> {
  if (versionOf(BASIS, await readHead(path)) >= BAND_FORMAT) return await openBandFile(path);

  const basis = parseBasis(await readContainer(BASIS, path), path), { model: { frequency }, record } = basis;
  return bandBasis([[{ frequency }]], record, () => Promise.resolve(basis), { file: path });
}
