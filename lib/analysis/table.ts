/** A table of each direction's levels and polarisation. */
import { writeAtomically } from "../common/files.ts";
import type { RunOptions } from "../common/run.ts";
import { encodeLines } from "../formats/text.ts";
import { textCell } from "../formats/text_cells.ts";
import { decibels } from "../pattern/directivity.ts";
import type { Points, SphericalField, SphericalPoints } from "../pattern/field.ts";
import { sphereGrid } from "../pattern/grid.ts";
import { ellipseAt, polarComponents, polarisationName } from "../pattern/polarisation.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { withinCone } from "../pattern/select.ts";
import type { Analysis } from "./result.ts";
import { setName } from "./warnings.ts";
import { blocksOf } from "./write.ts";

/**
 * Writes CSV with the total, co-polar and cross-polar level in dBi, the axial ratio in dB and the sense. The levels are
 * realised gain where there is a calibration, and else directivity.
 *
 * @param path The file to write.
 * @param radiators One for each frequency and port.
 * @param results The analysis of each, which sets its scale and its polarisation.
 * @param options The far `directions`. By default they are a grid of 1°.
 * @example
 * ```ts
 * import { analyse, readCase, simulate, sphereGrid, writeDirectionTable } from "nearfar";
 *
 * const simulation = await simulate(await readCase("case.toml"));
 * await writeDirectionTable("table.csv", [simulation], [await analyse(simulation)], { directions: sphereGrid(30) });
 * ```
 */
export async function writeDirectionTable(
  path: string,
  radiators: Radiator[],
  results: Analysis[],
  { directions, signal }: RunOptions & { directions?: Points } = {},
): Promise<void> {
  const labels = (["frequency", "port"] as const).filter((key) =>
    results.some((result) => result[key] !== results[0][key])
  );
  const given = directions?.zone === "far" && directions.angles ? directions as SphericalPoints : undefined;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* encodeLines(headerOf(results, labels));
    for (const [i, radiator] of radiators.entries()) {
      const label = labels.map((key) => key === "port" ? textCell(results[i].port ?? "") : results[i].frequency);
      const points = given ?? radiator.farGrid ?? withinCone(sphereGrid(1), radiator.floor ? 90 : undefined);
      for (const block of blocksOf(points)) {
        signal?.throwIfAborted();
        yield* encodeLines(rowsOf(await radiator.fieldAt(block, { signal }), results[i], label));
      }
    }
  }
  await writeAtomically(path, chunks());
}

function headerOf(results: Analysis[], labels: ("frequency" | "port")[]): string[] {
  const names = results.map(({ figures }) => polarisationName(figures.coPolarisation, figures.polarAxis));
  const notes = new Set(names).size === 1
    ? [`Co-polar is ${names[0]}.`]
    : results.map((result, i) => `At ${setName(result).replace(/[\p{Cc},;"]/gu, " ")} co-polar is ${names[i]}.`);
  const level = `${results[0].calibration ? "gain" : "directivity"}_dbi`;
  const columns = labels.map((key) => key === "port" ? key : "frequency_hz");
  return [
    ...notes.map((note) => `# ${note}`),
    [...columns, "theta_deg", "phi_deg", level, "co_dbi", "cross_dbi", "axial_ratio_db", "sense"].join(),
  ];
}

function* rowsOf(field: SphericalField, { scale, figures }: Analysis, label: unknown[]): Generator<string> {
  const parts = polarComponents(field, figures.coPolarisation, figures.polarAxis);
  for (let i = 0; i < field.angles.length / 2; i++) {
    const [co, cross] = [4 * i, 4 * i + 2].map((at) => scale * (parts[at] ** 2 + parts[at + 1] ** 2));
    const { axialRatioDb, sense } = ellipseAt(field, i);
    const angles = [2 * i, 2 * i + 1].map((at) => +field.angles[at].toFixed(6));
    const levels = [...[co + cross, co, cross].map(decibels), axialRatioDb].map((level) => level.toFixed(3));
    yield [...label, ...angles, ...levels, sense].join();
  }
}
