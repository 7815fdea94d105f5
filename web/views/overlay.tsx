import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Listing } from "../content.ts";
import { decibels } from "../format.ts";
import { cutAxis, type CutSettings } from "../pattern/charts.ts";
import { cutName, measure, snapCut, traceCut } from "../pattern/cut.ts";
import { componentNames, type Cut, levelDomain, type Pattern } from "../pattern/pattern.ts";
import type { Chart, Series } from "../plots/chart.tsx";
import { BLUE, VERMILION } from "../plots/colours.ts";
import { CutControls, firstSettings } from "./cut_controls.tsx";
import { ChartFigure } from "./figure.tsx";
import { ListingView } from "./index.tsx";

interface OverlayProps {
  listings: [Listing, Listing];
  patterns: [Pattern, Pattern];
}

/** The same cuts of two reports, drawn together. */
export function OverlayView({ listings, patterns }: OverlayProps): VNode {
  const [settings, setSettings] = useState(firstSettings(patterns[0]));
  const charts = useMemo(
    () =>
      ([0, 1] as const).flatMap((component) =>
        settings.cuts.map((cut) => overlayChart({ listings, patterns }, cut, component, settings))
      ),
    [settings],
  );
  return (
    <>
      <header>
        <p class="byline">
          <a href="/">All reports</a>
        </p>
        <h1>Two reports overlaid</h1>
      </header>
      <main>
        {listings.map((listing) => <ListingView key={listing.path} listing={listing} />)}
        <div class="columns">
          <CutControls pattern={patterns[0]} settings={settings} onChange={setSettings} />
          {charts.map((chart, i) => <ChartFigure key={i} chart={chart} />)}
        </div>
      </main>
    </>
  );
}

function overlayChart(
  { listings, patterns }: OverlayProps,
  cut: Cut,
  component: 0 | 1,
  { coPolarisation, range }: CutSettings,
): Chart {
  const [first, second] = patterns, alike = first.quantity === second.quantity;
  const series = patterns.map((pattern, i): Series => {
    // The second pattern's grid may lack this cut; its legend then says which one is drawn.
    const own = snapCut(pattern, cut), trace = traceCut(pattern, own, coPolarisation);
    const notes = [
      !alike && `${pattern.quantity.toLowerCase()} in ${pattern.unit}`,
      cutName(own) !== cutName(cut) && cutName(own),
    ];
    return {
      name: [listings[i].path, ...notes].filter(Boolean).join(", "),
      colour: i ? VERMILION : BLUE,
      style: i ? "dashed" : "solid",
      x: trace.x,
      y: measure(trace, component, (re, im) => decibels(re, im)),
    };
  });
  return {
    title: `${componentNames(coPolarisation)[component]}, ${cutName(cut)}`,
    x: cutAxis(cut),
    y: {
      label: alike ? first.quantity : "Level",
      unit: first.unit === second.unit ? first.unit : "dB",
      domain: levelDomain(Math.max(first.peak, second.peak), range),
    },
    series: series.reverse(),
  };
}
