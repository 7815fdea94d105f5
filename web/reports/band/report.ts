import { sort } from "d3";
import type { Band, PortOverBand } from "../../../lib/analysis/result.ts";
import { setName } from "../../../lib/analysis/warnings.ts";
import { sameFrequency } from "../../../lib/common/frequency.ts";
import type { AntennaDiagnosis } from "../../../lib/diagnosis/diagnose.ts";
import { regionName } from "../../../lib/pattern/region.ts";
import type { PlainBlock, Section } from "../../content.ts";
import { fixed, significant } from "../../format.ts";
import { frequenciesIn } from "../../links.ts";
import { levelName } from "../coverage.ts";
import { diagnosisSections, elementFigures } from "../diagnosis.ts";
import { LEVELS, valueText } from "../figures.ts";
import { findingsSections } from "../findings.ts";
import { limitsSection, limitsVerdict } from "../limits.ts";
import { inRegion, regionNames } from "../regions.ts";
import { scanSections, singleDraft } from "../single.ts";
import { timeSections } from "../time.ts";
import {
  ESTIMATE_SCOPE,
  groundFigures,
  methodName,
  phaseFigures,
  type ResultOrigin,
  resultWarnings,
} from "../trust.ts";
import { type Draft, frequencySpan, type ReportOptions, table, writeDraft } from "../write.ts";
import { patternsSections } from "./patterns.ts";
import { combinedRows, portCharts } from "./ports.ts";
import { bandFigures, bandVerdict, type Row, rowOf, rowsTable } from "./rows.ts";
import { coneCharts, errorCharts, figureCharts, frequenciesOf } from "./trends.ts";

/** The keys of the figures in that section. */
const BEAM = /^(peak_theta|peak_phi|beamwidth|side_lobe|front_to_back|cross_polar|axial_ratio)/;

/** What the report of a band accepts. */
export interface BandReportOptions extends ReportOptions {
  /** What made the band, for the line above the title. By default "Analysis". */
  kind?: string;
  /** One for each of the band's results: its fit or its transform, which says how far to trust it. */
  origins?: (ResultOrigin | undefined)[];
  /** Of a lone result, from `diagnoseAntenna`. It adds the elements and the aperture. */
  diagnosis?: AntennaDiagnosis;
  /** The frequencies, in Hz, that have no result, and why. */
  failures?: { frequency: number; failure: string }[];
}

/**
 * Writes one report for every frequency and port: each figure against frequency, the ports together, the limits, and
 * the patterns to choose from. A band of one gets the report of one pattern.
 *
 * @param path The HTML file to write.
 * @param band From `analyseBand`.
 * @param options Its `title`, and as `origins` the fits or transforms, for how far to trust them.
 * @example
 * ```ts
 * import { analyseBand, loadBasis, readSamples, reconstruct } from "nearfar";
 * import { writeBandReport } from "nearfar/report";
 *
 * const basis = await loadBasis("x.basis");
 * const fits = [await reconstruct(basis, await readSamples("scan.csv", { basis }))];
 * await writeBandReport("band.html", await analyseBand(fits), { origins: fits });
 * ```
 */
export async function writeBandReport(path: string, band: Band, options: BandReportOptions = {}): Promise<void> {
  const { kind = "Analysis", failures = [] } = options, { results } = band;
  const origins = results.map((_, i) => options.origins?.[i] ?? {});
  if (results.length === 1 && failures.length === 0) {
    const [origin] = origins, name = typeof origin.method === "string" ? methodName(origin.method) : "Pattern";
    const draft = singleDraft(band, origin, { name });
    draft.figures.push(...elementFigures(options.diagnosis));
    draft.sections.push(...diagnosisSections(options.diagnosis), ...scanSections(origin, results[0].floor));
    return await writeDraft(path, { kind, ...draft }, options);
  }
  const missing = (band.missing ?? [])
    .filter(({ frequency }) => !failures.some((failure) => sameFrequency(failure.frequency, frequency ?? 0)))
    .map((set) => ({ ...set, failure: "There are no data." }));
  const rows = [
    ...results.map((result, i) => rowOf(result, origins[i])),
    ...[...failures, ...missing].map((failure): Row => ({ ...failure, figures: {}, origin: {} })),
  ];
  await writeDraft(path, { kind, ...bandDraft(rows, band, origins, options.warnings) }, options);
}

/** The report of a band's rows. It keeps the patterns of the frequencies that it, or the caller's `warnings`, name. */
function bandDraft(unsorted: Row[], band: Band, origins: ResultOrigin[], warnings: string[] = []): Omit<Draft, "kind"> {
  const { results, combinations, overBand, limits } = band, bounds = limits?.results ?? [];
  const rows = sort(unsorted, (row) => row.frequency), span = frequencySpan(rows.map((row) => row.frequency));
  const combined = sort(combinations, ({ frequency }) => frequency);

  const regions = results[0] ? regionNames(results[0]).flatMap((name) => inRegion(results[0], name).region ?? []) : [];
  const places = regions.map(({ region }) => `${region.name ? `${region.name}: ` : ""}${regionName(region)}.`);
  const scope = rows.some(({ origin }) => origin.estimate) ? ESTIMATE_SCOPE : undefined;
  const all = [...rows, ...combined.flatMap(combinedRows)];
  const isPhased = results.some(({ groupDelay, phaseCentre }) =>
    !(groupDelay?.withheld && phaseCentre?.variationDeg.withheld)
  );
  const inDbm = results[0] && levelName(results[0]).unit === "dBm";
  const isBand = frequenciesOf(rows).length > 1;
  const trends = (title: string, blocks: () => PlainBlock[], note?: string): Section => (
    { title, note, blocks: isBand ? blocks() : [] }
  );

  const head = {
    limits: limits && limitsVerdict(limits),
    verdict: bandVerdict(rows),
    figures: [...bandFigures(rows), ...phaseFigures(results, origins), ...groundFigures(origins)],
    warnings: resultWarnings(results),
  };
  const judged = limits ? [limitsSection(limits, [...results, ...combinations.map(({ sum }) => sum)])] : [];
  const worst = bounds.map(({ worst }) => worst && setName(worst));
  const named = frequenciesIn(JSON.stringify([head.limits, worst, head, warnings]));
  const patterns = results.length === 0 ? [] : [
    ...patternsSections(band, new Map(results.map((result, i) => [result, origins[i]])), named),
    ...scanSections({ ...origins[0], modes: undefined }, results[0].floor),
  ];
  const openable = patterns.flatMap(({ blocks }) => blocks).flatMap((block) =>
    block.type === "band" ? block.band.frequencies.map(({ name }) => name) : []
  );

  const sections = [
    ...judged,
    trends(
      "Across the band",
      () => [...figureCharts(LEVELS, all, bounds), ...errorCharts(rows), ...coneCharts(rows)],
      scope,
    ),
    trends(
      "Region",
      () => figureCharts(inDbm ? /^region.*(share_db|_dbm)$/ : /^region/, all, bounds),
      places.join(" "),
    ),
    trends("Ports together", () => combined.length ? portCharts(combined, frequenciesOf(rows), bounds) : []),
    ...findingsSections(rows),
    ...timeSections(origins),
    ...patterns,
    trends("Beam", () => figureCharts(BEAM, all, bounds)),
    trends(
      "Phase",
      () => [...figureCharts(/^(phase|group)/, all, bounds), ...overBandTables(isPhased ? overBand : [])],
    ),
    { title: "Every result", blocks: [rowsTable(rows, new Set(openable), limits)] },
  ];
  return {
    ...span,
    ...head,
    results,
    sections: sections.filter(({ blocks }) => blocks.length),
  };
}

function overBandTables(ports: PortOverBand[]): PlainBlock[] {
  const named = ports.some(({ port }) => port !== undefined);
  const rows = ports.map(({ port, meanPhaseCentre, phaseCentreVariation, delayDirection, delayAmbiguity }) => [
    ...named ? [port ?? "–"] : [],
    meanPhaseCentre?.every(Number.isFinite) ? meanPhaseCentre.map((along) => fixed(1000 * along, 1)).join(", ") : "–",
    valueText(phaseCentreVariation ?? NaN, "m"),
    delayDirection.every(Number.isFinite)
      ? `θ = ${fixed(delayDirection[0], 1)}°, φ = ${fixed(delayDirection[1], 1)}°`
      : "–",
    `${significant(1e9 * delayAmbiguity)} ns`,
  ]);
  const header = ["Mean phase centre (mm)", "Its variation", "Group delay towards", "Known modulo"];
  const note = "The variation is the greatest distance of a phase centre from the mean. " +
    "The delay includes that of any cable that was not calibrated out.";
  return rows.length
    ? [table("Phase over the band", rows, { header: named ? ["Port", ...header] : header, note })]
    : [];
}
