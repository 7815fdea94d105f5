import { extent, max } from "d3";
import { count } from "../../lib/common/count.ts";
import { add, distance, scale, type Vector } from "../../lib/common/vector.ts";
import { pointText } from "../../lib/common/wording.ts";
import { boundsOf } from "../../lib/geometry/mesh.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { regionName } from "../../lib/pattern/region.ts";
import type { Placed, PlacementSurvey } from "../../lib/placement/place.ts";
import type { Cell, KeyFigure, PlainBlock, Section } from "../content.ts";
import { fixed } from "../format.ts";
import { INK, lineLook, VERMILION } from "../plots/colours.ts";
import type { Solid } from "../plots/scene.tsx";
import { coverageBlocks } from "./coverage.ts";
import { displayOf } from "./figures.ts";
import { modelScene, surfaceTable } from "./model.ts";
import { patternSection } from "./single.ts";
import { farPattern } from "./sphere.ts";
import { type ReportOptions, table, writeDraft } from "./write.ts";

/** The coverage curves of this many of the best are drawn, with that of the worst. */
const CURVES = 4;

/**
 * Writes the placements of a source in the order of their rank, coloured on the platform, with the best one's pattern.
 *
 * @param path The HTML file to write.
 * @param survey From `judgePlacements`.
 * @param options The title, and what the report says that it was made from.
 * @example
 * ```ts
 * import { judgePlacements, readCase, readPlacements } from "nearfar";
 * import { writePlacementReport } from "nearfar/report";
 *
 * const survey = await judgePlacements(await readCase("case.toml"), await readPlacements("placements.csv"));
 * await writePlacementReport("placements.html", survey);
 * ```
 */
export async function writePlacementReport(
  path: string,
  survey: PlacementSurvey,
  options: ReportOptions = {},
): Promise<void> {
  const { model, criterion, results } = survey;
  const ordered = results.toSorted((a, b) => (a.rank ?? results.length + 1) - (b.rank ?? results.length + 1));
  const judged = ordered.filter(({ analysis }) => analysis), ranked = judged.filter(({ rank }) => rank);
  const best = ranked[0] ?? judged[0], worst = ranked.at(-1) ?? best, { region, calibration } = best.analysis!;
  const refused = results.length - judged.length;
  const figures: KeyFigure[] = [
    { name: "Best placement", value: best.name, detail: `at ${pointText(best.position)} m` },
    { name: criterion.label, value: scoreText(survey, best), detail: region && regionName(region.region) },
    { name: "At the worst", value: scoreText(survey, worst), detail: `placement ${worst.name}` },
    { name: "Placements", value: count(results.length), detail: refused ? `${refused} could not be used` : undefined },
  ];

  const curves = [...new Set([...judged.slice(0, CURVES), worst])]
    .map(({ name, rank, analysis }, i) => ({
      name: `${rank ?? "–"}: ${name}`,
      ...lineLook(i),
      coverage: analysis!.coverage,
    }));
  const pattern = farPattern(best.analysis!, { name: `Placement ${best.name}` });
  const sections: Section[] = [{
    title: "Placements",
    note: `The ${criterion.best} is the best. Where several share a place, the best of them gives its colour. The ` +
      "source's own currents are taken to be the same at every place.",
    blocks: [
      placementScene(survey, ordered),
      ...coverageBlocks("Coverage of the best and the worst", curves, {
        calibrated: Boolean(calibration),
        region: region?.region,
      }),
      rankingTable(survey, ordered),
    ],
  }];
  if (pattern) sections.push({ ...patternSection(pattern), title: "Far field of the best" });
  await writeDraft(path, {
    kind: "Placements",
    subject: model.file,
    frequency: model.frequency,
    figures,
    sections,
    inputs: { Case: model.file },
    appendix: model.platform && [surfaceTable(model)],
  }, options);
}

function scoreText({ criterion }: PlacementSurvey, { score }: Placed): string {
  const { unit, factor } = displayOf(criterion.unit);
  return score === undefined ? "–" : `${fixed(factor * score, 2)}${unit === "°" ? "" : " "}${unit}`;
}

function rankingTable(survey: PlacementSurvey, ordered: Placed[]): PlainBlock {
  const { criterion } = survey, hasRegion = ordered[0].analysis!.region !== undefined;
  const others: [key: string, heading: string, of: (placed: Required<Placed>["analysis"]) => number | undefined][] = [
    ["directivity_dbi", "Peak", ({ figures, gainDbi }) => (gainDbi ?? figures.directivityDbi).value],
    ["region.mean_dbi", "Mean", ({ region }) => region?.meanDbi.value],
    ["region.min_dbi", "Least", ({ region }) => region?.minDbi.value],
    ["coverage.p90_dbi", "Over 90 %", ({ coverage }) => coverage?.[90].value],
  ];
  const shown = others.filter(([key]) => key !== criterion.key && (hasRegion || !key.startsWith("region")));
  const row = (placed: Placed): Cell[] => [
    { text: String(placed.rank ?? "–"), flag: placed.refusal && "left out", tone: "caution" },
    placed.name,
    placed.position.map((coordinate) => fixed(coordinate, 3)).join(", "),
    placed.rotation.map((angle) => fixed(angle, 0)).join(", "),
    scoreText(survey, placed),
    ...shown.map(([, , of]) => placed.analysis ? `${fixed(of(placed.analysis) ?? NaN, 2)} dBi` : "–"),
  ];
  const header = [
    "Rank",
    "Placement",
    "Position (m)",
    "Rotation (°)",
    criterion.label,
    ...shown.map(([, name]) => name),
  ];
  return table("Ranking", ordered.map(row), { header, note: "A position is that of the middle of the source." });
}

/** The model with a ball at each place. */
function placementScene({ model, criterion }: PlacementSurvey, ordered: Placed[]): PlainBlock {
  const all = boundsOf([...model.platform?.mesh.vertices ?? [], ...ordered.flatMap(({ position }) => position)]);
  const size = distance(all.min, all.max) || 1;
  const places = ordered.filter(({ position }, i) =>
    ordered.findIndex((other) => distance(other.position, position) < 0.005 * size) === i
  );
  const nearest = (placed: Placed): number =>
    Math.min(...places.map((other) => other === placed ? Infinity : distance(other.position, placed.position)));
  const { vertices, triangles } = sphereMesh(1, places.length > 200 ? 1 : 3),
    radius = Math.min(0.022 * size, 0.45 * max(places, nearest)!);
  const { unit, factor } = displayOf(criterion.unit);

  const balls = places.map(({ name, rank, position, score }): Solid => ({
    name: rank ? `${name}, rank ${rank}` : "Left out",
    vertices: Float32Array.from({ length: vertices.length }, (_, at) => position[at % 3] + radius * vertices[at]),
    triangles,
    colour: VERMILION,
    levels: rank ? new Float32Array(triangles.length / 3).fill(factor * score!) : undefined,
  }));
  const [low = 0, high = 0] = extent(places, ({ score }) => Number.isFinite(score) ? factor * score! : undefined);
  const above = (position: Vector): Vector => add(position, scale([0, 0, 1], radius));
  const scene = modelScene(model, {}, balls);
  scene.scale = { ramp: "viridis", domain: [low - 0.005, high + 0.005], label: `${criterion.label} (${unit})` };
  const podium = ordered.slice(0, 3).filter(({ rank }) => rank).flatMap(({ position }) => above(position));
  scene.markers = { name: "The best three", colour: INK, numbered: true, positions: Float32Array.from(podium) };
  return { type: "scene", title: "On the platform", scene };
}
