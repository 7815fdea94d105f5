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
import { inCone } from "../pattern/region.ts";
import { withinCone } from "../pattern/select.ts";
import { errorToward } from "./error_map.ts";
import type { Analysis } from "./result.ts";
import { setName } from "./warnings.ts";
import { blocksOf } from "./write.ts";

/** A narrower interval of the scale, in dB, is not worth a line. */
const NOTABLE_DB = 0.2;

/**
 * Writes CSV with the total, co-polar and cross-polar level in dBi, the axial ratio in dB and the sense. The levels are
 * realised gain where there is a calibration, and else directivity. A cell that the data cannot give is empty.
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
      // A file's own points are exact, however far apart.
      const own = points === radiator.farGrid && !radiator.errorsAt;
      const result = own ? { ...results[i], unseen: { ...results[i].unseen, detail: undefined } } : results[i];
      for (const block of blocksOf(points)) {
        signal?.throwIfAborted();
        yield* encodeLines(rowsOf(await radiator.fieldAt(block, { signal }), result, label));
      }
    }
  }
  await writeAtomically(path, chunks());
}

function headerOf(results: Analysis[], labels: ("frequency" | "port")[]): string[] {
  const names = results.map((result) =>
    isParted(result) ? polarisationName(result.figures.coPolarisation, result.figures.polarAxis) : "not known"
  );
  const notes = new Set(names).size === 1
    ? [`Co-polar is ${names[0]}.`]
    : results.map((result, i) => `At ${setName(result)} co-polar is ${names[i]}.`);
  const doubts = results.flatMap((result) =>
    doubtsOf(result).map((doubt) => results.length > 1 ? `At ${setName(result)}: ${doubt}` : doubt)
  );
  const level = `${results[0].calibration ? "gain" : "directivity"}_dbi`;
  const levels = isUnscaled(results[0]) ? ["level_db", "co_db", "cross_db"] : [level, "co_dbi", "cross_dbi"];
  const eirp = results.every((result) => result.eirp) ? ["eirp_dbm"] : [];
  const columns = labels.map((key) => key === "port" ? key : "frequency_hz");
  return [
    ...[...notes, ...doubts].map((note) => `# ${plain(note)}`),
    [...columns, "theta_deg", "phi_deg", ...levels, "axial_ratio_db", "sense", ...eirp].join(),
  ];
}

/** Without what a reader of tables would take for the end of a cell or a line. */
function plain(text: string): string {
  return text.replace(/[,;] /g, " ").replace(/[\p{Cc},;"]/gu, " ");
}

/** Whether the levels of a co-polar and a cross-polar component are known apart. */
function isParted({ levelsOf, figures }: Analysis): boolean {
  return !levelsOf || levelsOf === "unnamed" || !figures.crossPolarDb.withheld;
}

/** Cuts have no directivity, so with no calibration their levels are in the readings' own unit. */
function isUnscaled({ cuts, calibration }: Analysis): boolean {
  return !!cuts && !calibration;
}

/** Why no level can be given in any direction, if so. */
function levelsWithheld({ calibration, cuts, figures }: Analysis): string | undefined {
  return calibration || cuts ? undefined : figures.directivityDbi.withheld;
}

/** What holds for all of a result's rows. */
function doubtsOf(result: Analysis): string[] {
  const { figures, scaleInterval: [low, high] = [0, 0], notes, calibration, unseen } = result;
  const levels = levelsWithheld(result), polarisation = unseen?.polarisation && figures.axialRatioDb.withheld;
  const ends = [low, high].map((end) => end.toFixed(2).replace("Infinity", "∞"));
  return [
    unseen?.detail ?? levels,
    polarisation,
    !levels && high - low >= NOTABLE_DB && `All levels may be off together by ${ends.join(" to ")} dB.`,
    !levels && notes?.[calibration ? "gain_dbi" : "directivity_dbi"],
  ].filter((doubt) => typeof doubt === "string");
}

function* rowsOf(field: SphericalField, result: Analysis, label: unknown[]): Generator<string> {
  const { figures, unseen, valid, eirp } = result, scale = isUnscaled(result) ? 1 : result.scale;
  const parts = polarComponents(field, figures.coPolarisation, figures.polarAxis);
  const hasLevels = !levelsWithheld(result), hasPolarisation = !unseen?.polarisation;
  const hasEllipse = !result.levelsOf || result.levelsOf === "circular", parted = isParted(result);
  const cell = (level: number, known: boolean): string => known ? level.toFixed(3) : "";

  for (let i = 0; i < field.angles.length / 2; i++) {
    const [theta, phi] = [2 * i, 2 * i + 1].map((at) => +field.angles[at].toFixed(6));
    const [co, cross] = [4 * i, 4 * i + 2].map((at) => parts[at] ** 2 + parts[at + 1] ** 2);
    const { axialRatioDb, sense } = ellipseAt(field, i);

    const blind = (valid && !inCone(valid, theta, phi)) || errorToward(result, [theta, phi]) === Infinity;
    const level = hasLevels && !blind, both = hasPolarisation && !blind, ellipse = both && hasEllipse;
    yield [
      ...label,
      theta,
      phi,
      cell(decibels(scale * (co + cross)), level && (both || (isUnscaled(result) && result.levelsOf === "unnamed"))),
      cell(decibels(scale * co), level && parted),
      cell(decibels(scale * cross), level && both && parted),
      cell(axialRatioDb, ellipse),
      ellipse ? sense : "",
      ...eirp ? [cell(decibels(eirp.scale * (co + cross)), both)] : [],
    ].join();
  }
}
