import { extent, max } from "d3";
import { count } from "../../lib/common/count.ts";
import { distance } from "../../lib/common/vector.ts";
import { pointText } from "../../lib/common/wording.ts";
import { boundsOf } from "../../lib/geometry/mesh.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import type { Figure } from "../../lib/pattern/figures.ts";
import { regionName } from "../../lib/pattern/region.ts";
import type { Placed, PlacementSurvey } from "../../lib/placement/place.ts";
import type { Cell, KeyFigure, PlainBlock, Section } from "../content.ts";
import { fixed, isVoid } from "../format.ts";
import { INK, lineLook, VERMILION } from "../plots/colours.ts";
import type { Solid } from "../plots/scene.tsx";
import { coverageBlocks, levelName } from "./coverage.ts";
import { displayOf, valueText, WITHHELD } from "./figures.ts";
import { modelScene, modelTables } from "./model.ts";
import { patternSection } from "./single.ts";
import { farPattern } from "./sphere.ts";
import { frequencySpan, type ReportOptions, table, writeDraft } from "./write.ts";

/** The coverage curves of this many of the best are drawn, with that of the worst. */
const CURVES = 4;
/** So many of the best are numbered on the platform. */
const NUMBERED = 3;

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
  const best = ranked[0] ?? judged[0], worst = ranked.at(-1) ?? best, { region } = best.analysis!;
  const refused = results.length - judged.length;
  const figures: KeyFigure[] = [
    ranked.length > 0
      ? { name: "Best placement", value: best.name, detail: `at ${pointText(best.position)} m` }
      : { name: "Best placement", value: "none", detail: "none has the figure to rank by" },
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
    note: `The ${criterion.best} is the best, and the brightest. Where several share a place, the best of them gives ` +
      "its colour. The source's own currents are taken to be the same at every place." +
      (survey.frequencies.length > 1 ? " Each placement is shown at the frequency where it does worst." : ""),
    blocks: [
      placementScene(survey, ordered),
      ...coverageBlocks("Coverage of the best and the worst", curves, {
        ...levelName(best.analysis!),
        region: region?.region,
      }),
      rankingTable(survey, ordered),
    ],
  }];
  if (pattern) {
    sections.push({
      ...patternSection(pattern),
      title: ranked.length ? "Far field of the best" : `Far field of ${best.name}`,
    });
  }
  await writeDraft(path, {
    kind: "Placements",
    subject: model.file,
    ...frequencySpan(survey.frequencies),
    figures,
    sections,
    inputs: { Case: model.file },
    appendix: model.platform && modelTables(model),
  }, options);
}

function scoreText({ criterion }: PlacementSurvey, { score }: Placed): string {
  return score === undefined ? "–" : Number.isNaN(score) ? WITHHELD : valueText(score, criterion.unit, 2);
}

function levelCell(level?: Figure): Cell {
  return level?.withheld ? { text: WITHHELD, note: level.withheld } : valueText(level?.value ?? NaN, "dBi");
}

function rankingTable(survey: PlacementSurvey, ordered: Placed[]): PlainBlock {
  const { criterion } = survey, hasRegion = ordered[0].analysis!.region !== undefined;
  const others: [key: string, heading: string, of: (placed: Required<Placed>["analysis"]) => Figure | undefined][] = [
    ["directivity_dbi", "Peak", ({ figures, gainDbi }) => gainDbi ?? figures.directivityDbi],
    ["region.mean_dbi", "Mean", ({ region }) => region?.meanDbi],
    ["region.min_dbi", "Least", ({ region }) => region?.minDbi],
    ["coverage.exceeded_90pct_dbi", "Exceeded over 90 %", ({ coverage }) => coverage?.[90]],
  ];
  const shown = others.filter(([key]) => key !== criterion.key && (hasRegion || !key.startsWith("region")));
  const row = (placed: Placed): Cell[] => [
    { text: String(placed.rank ?? "–"), flag: placed.refusal && "left out", tone: "caution" },
    placed.name,
    placed.position.map((coordinate) => fixed(coordinate, 3)).join(", "),
    placed.rotation.map((angle) => fixed(angle, 0)).join(", "),
    scoreText(survey, placed),
    ...shown.map(([, , of]) => placed.analysis ? levelCell(of(placed.analysis)) : "–"),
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
    centre: position,
    colour: VERMILION,
    levels: rank ? new Float32Array(triangles.length / 3).fill(factor * score!) : undefined,
  }));
  const [low = 0, high = 0] = extent(ordered, ({ score = NaN }) => isVoid(score, unit) ? undefined : factor * score);
  const [worst, best] = criterion.best === "least" ? [high + 0.005, low - 0.005] : [low - 0.005, high + 0.005];
  const quantity = `${criterion.label} (${unit})`;

  const scene = modelScene(model, {}, balls);
  scene.scale = { ramp: "viridis", domain: [worst, best], label: quantity };
  scene.markers = {
    name: "The best, by rank",
    colour: INK,
    quantity,
    lift: radius,
    places: ordered.map(({ name, rank = Infinity, position, score = NaN }) => ({
      name,
      position,
      level: factor * score,
      ...rank <= NUMBERED ? { label: String(rank) } : { unmarked: true },
    })),
  };
  return { type: "scene", title: "On the platform", scene };
}
