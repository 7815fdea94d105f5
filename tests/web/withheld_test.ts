import assert from "node:assert/strict";
import { analyseBand } from "../../lib/analysis/band.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import { withheldFigure } from "../../lib/pattern/figures.ts";
import { writeBandReport } from "../../web/mod.ts";
import { levelChart } from "../../web/pattern/charts.ts";
import { expand } from "../../web/pattern/gridded.ts";
import { drawChart } from "../../web/plots/chart.tsx";
import { tabulate } from "../../web/views/table_values.ts";
import { assertNear, radiatorOf, UPRIGHT } from "./fixtures.ts";
import { written } from "./written.ts";

const REASON = "Half of the sphere was not measured.";

/** The result with every figure withheld. */
function withheld(result: Analysis): Analysis {
  const blank = <T>(figures: T): T =>
    Object.fromEntries(
      Object.entries(figures!).map((
        [name, each],
      ) => [name, each?.belowStray === undefined ? each : withheldFigure(REASON)]),
    ) as T;
  return {
    ...result,
    unseen: { beyond: { theta: [0, 60] } },
    figures: { ...blank(result.figures), sense: undefined },
    region: blank(result.region),
    coverage: result.coverage!.map(() => withheldFigure(REASON)),
    phaseCentre: { position: [NaN, NaN, NaN], variationDeg: withheldFigure(REASON) },
  };
}

const band = await analyseBand([2e9, 3e9, 4e9].map((frequency) => radiatorOf(UPRIGHT, { frequency })), {
  region: { theta: [30, 120] },
});

Deno.test("a withheld figure is given with its reason, and the plots do not give it away", async () => {
  const { text, block, table } = await written((path) =>
    writeBandReport(path, { ...band, results: [withheld(band.results[0])] })
  );
  assert.match(text, new RegExp(`Peak directivity Withheld ${REASON} Mean over the region Withheld ${REASON}`));
  assert.doesNotMatch(text, /\d dBi|\(dBi\)/);
  assert.deepEqual(tabulate(table("Pattern figures"))[1], ["Peak directivity", "Withheld", REASON]);

  // The strongest direction that was measured is θ = 60°, where a dipole is 1.25 dB under its peak.
  const pattern = expand(block("pattern").pattern), cut = pattern.cuts[0];
  const rows = drawChart(levelChart(pattern, cut, 0, { ...pattern, range: 60 }), 500).table();
  const [edge, beyond] = [60, 90].map((theta) => rows.find(([x]) => x === theta)!);
  assertNear(beyond[1] as number - (edge[1] as number), 1.249, 2e-3);
  assert.ok(pattern.cuts[1].angle <= 60);
  assert.deepEqual([rows[0].at(-1), rows.find(([x]) => x === 30)!.at(-1), beyond.at(-1)], ["Note", "", "Not measured"]);
});

Deno.test("over a band a withheld figure is a gap, and the headline says that it is of the others", async () => {
  const report = (results: Analysis[]) => written((path) => writeBandReport(path, { ...band, results }));
  const some = await report(band.results.with(1, withheld(band.results[1])));
  assert.deepEqual([...some.chart("Peak directivity").series[0].y].map(Number.isNaN), [false, true, false]);
  assert.match(some.chart("Peak directivity").note!, new RegExp(REASON));
  assert.match(some.text, /Highest directivity 1\.76 dBi .* withheld for 1 of the results.* 3 GHz Withheld/);

  const all = await report(band.results.map(withheld));
  assert.match(all.text, new RegExp(`Highest directivity Withheld ${REASON}`));
  assert.doesNotMatch(all.text, /\d dBi/);
});

Deno.test("a note stands beside its figure, and no interval passes a whole turn", async () => {
  const [result] = band.results,
    beamwidthTheta = { value: 90, interval: [80, 412] as [number, number], belowStray: false };
  const noted = {
    ...result,
    notes: { directivity_dbi: "Of the front half." },
    figures: { ...result.figures, beamwidthTheta },
  };
  const { text } = await written((path) => writeBandReport(path, { ...band, results: [noted] }));
  assert.equal(text.match(/1\.76 dBi[^.]* Of the front half/g)?.length, 2);
  assert.match(text, /along θ 90\.0° at least 80\.0°/);
});
